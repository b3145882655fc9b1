// Reads `typetests/` as one compiler can take it.
import fs from "node:fs";
import path from "node:path";
import { repository, type CompilerVersion } from "../support/project.ts";

const folder = path.join(repository, "typetests");

/** `large.ts` and the lines that end in `// costly` run on the project's own compiler, or with `TYPETESTS=all`. */
const runsAll = (version: CompilerVersion) => version === "7.1" || process.env.TYPETESTS === "all";

export const typetestNames = (version: CompilerVersion): string[] =>
  fs.readdirSync(folder).filter((name) => name.endsWith(".ts") && (name !== "large.ts" || runsAll(version)));

/** A line that ends in `// since 5.4` is left out for the compilers before that one. */
export const readTypetest = (name: string, version: CompilerVersion): string =>
  fs
    .readFileSync(path.join(folder, name), "utf8")
    .replace(/^.* \/\/ since (\d\.\d)$/gm, (line, since) => (since <= version ? line : ""))
    .replace(/^.* \/\/ costly$/gm, (line) => (runsAll(version) ? line : ""));
