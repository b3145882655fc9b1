// Runs the exact comparison alone, without the type check that `typefold check` also does.
import path from "node:path";
import { checkAssertions } from "../../dist/src/check/assertions/check-file.js";
import { findCompiler } from "../../dist/src/compiler/installation.js";
import { withCompiler } from "../../dist/src/compiler/start.js";
import { createProject, type CompilerVersion } from "../support/project.ts";
import { strict } from "./compile.ts";

export interface ExactResult {
  /** The number of assertions that were recognised. */
  count: number;
  /** Each as `line of source: message`. */
  findings: string[];
}

/** Gives the result for each file. */
export async function checkExactly(
  version: CompilerVersion,
  files: Record<string, string>,
  options: object = {},
) {
  const compilerOptions = { ...strict, ...options };
  const dir = createProject(
    { ...files, "tsconfig.json": JSON.stringify({ compilerOptions }) },
    { typescript: version },
  );
  return withCompiler(findCompiler(dir), dir, async (compiler) => {
    const tsconfig = await compiler.readTsconfig(path.join(dir, "tsconfig.json"));
    const request = { tsconfig, options: {}, rootFiles: tsconfig.fileNames, overlay: () => undefined };
    const program = await compiler.open(request);
    const results: Record<string, ExactResult> = {};
    for (const [name, code] of Object.entries(files)) {
      const file = path.join(dir, name);
      const lineAt = (offset: number) =>
        code
          .slice(code.lastIndexOf("\n", offset) + 1)
          .split("\n")[0]!
          .slice(0, 400);
      results[name] = await program.readTypes(function* (reader) {
        const { findings } = yield* checkAssertions(reader, file, code, []);
        return {
          count: (yield* reader.assertionsIn(file)).length,
          findings: findings.map(({ offset, message }) => `${lineAt(offset)} ${message}`),
        };
      });
    }
    return results;
  });
}

/** Asserts in both orders that two types are equal, or that they differ. */
export const bothWays = (a: string, b: string, equal: boolean): string =>
  [`<${a}>().${equal ? "" : "not."}toEqualTypeOf<${b}>`, `<${b}>().${equal ? "" : "not."}toEqualTypeOf<${a}>`]
    .map((assertion) => `expectTypeOf${assertion}();`)
    .join("\n");

export const IMPORT = `import { expectTypeOf } from "typefold/test";`;
