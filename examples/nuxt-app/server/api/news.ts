import { readFileSync } from "node:fs";
import { precompile } from "typefold";

const news = precompile(readFileSync("news.txt", "utf8").trim());

export default defineEventHandler(() => {
  // #if PRO
  return `Pro news: ${news}`;
  // #else
  return `Free news: ${news}`;
  // #endif
});
