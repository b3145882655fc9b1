import fs from "node:fs";
import { expect, test } from "vitest";
import { compile, versions } from "./compile.ts";
import { readTypetest, typetestsFolder } from "./typetests.ts";

/** What takes longest runs on the project's own compiler only, unless `TYPETESTS=all` is set. */
const namesFor = (version: string) =>
  fs
    .readdirSync(typetestsFolder)
    .filter((name) => name.endsWith(".ts"))
    .filter((name) => name !== "large.ts" || version === "7.1" || process.env.TYPETESTS === "all");

test.each(versions)("typetests/ compiles on TypeScript %s", (version) => {
  const files = Object.fromEntries(namesFor(version).map((name) => [name, readTypetest(name, version)]));
  const options = { lib: ["esnext", "dom"], allowImportingTsExtensions: true };
  expect(compile(version, files, options, ["expect-type"]).errors).toEqual([]);
});
