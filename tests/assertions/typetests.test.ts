import { expect, test } from "vitest";
import { compile, versions } from "./compile.ts";
import { readTypetest, typetestNames } from "./typetests.ts";

test.each(versions)("typetests/ compiles on TypeScript %s", (version) => {
  const files = Object.fromEntries(typetestNames(version).map((name) => [name, readTypetest(name, version)]));
  const options = {
    lib: ["esnext", "dom"],
    allowImportingTsExtensions: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
  };
  expect(compile(version, files, options, ["expect-type"]).errors).toEqual([]);
});
