import { readFileSync } from "node:fs";
import { precompile } from "typefold";

const basic = precompile(readFileSync("commands.txt", "utf8").trim().split("\n"));

export const menu: string[] = [
  ...basic,
  // #if PRO
  "export as PDF",
  // #endif
];
