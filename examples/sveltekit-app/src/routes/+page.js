import { readFileSync } from "node:fs";
import { precompile } from "typefold";

export const prerender = true;

export const load = () => ({ news: precompile(readFileSync("news.txt", "utf8").trim()) });
