import { readFileSync } from "node:fs";
import { precompile } from "typefold";

// #if PRO
const audience = "Pro news";
// #else
const audience = "Free news";
// #endif

export default defineEventHandler(
  () => `${audience}: ${precompile(readFileSync("news.txt", "utf8").trim())}`,
);
