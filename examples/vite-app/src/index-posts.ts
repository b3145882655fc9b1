// Only precompile() uses this file, so neither it nor node:fs reaches the browser.
import { readdirSync, readFileSync } from "node:fs";

export interface Post {
  title: string;
  date: Date;
}

/** Each post is named after its date, and starts with its title. */
export function indexPosts(folder: URL): Post[] {
  const names = readdirSync(folder).filter((name) => name.endsWith(".md"));
  return names.sort().map((name) => ({
    title: /^# (.+)/.exec(readFileSync(new URL(name, folder), "utf8"))?.[1] ?? name,
    date: new Date(name.slice(0, 10)),
  }));
}
