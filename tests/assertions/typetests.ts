// Reads `typetests/` as one compiler can take it.
import fs from "node:fs";
import path from "node:path";
import { repository, type CompilerVersion } from "../support/project.ts";

export const typetestsFolder = path.join(repository, "typetests");

/** A line that ends in `// since 5.4` is left out for the compilers before that one. */
export const readTypetest = (name: string, version: CompilerVersion): string =>
  fs
    .readFileSync(path.join(typetestsFolder, name), "utf8")
    .replace(/^.* \/\/ since (\d\.\d)$/gm, (line, since) => (since <= version ? line : ""));
