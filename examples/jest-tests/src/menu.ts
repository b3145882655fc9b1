import { readFileSync } from "node:fs";
import { precompile } from "typefold";

const basic = precompile(readFileSync("commands.txt", "utf8").trim().split("\n"));

// #if PRO
export const menu: string[] = [...basic, "export as PDF"];
// #else
export const menu: string[] = basic;
// #endif
