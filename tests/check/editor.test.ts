import { createRequire } from "node:module";
import path from "node:path";
import type * as TS from "ts6";
import { expect, test } from "vitest";
import { ProfileChecker } from "../../dist/src/check/editor.js";
import { ClassicCompiler } from "../../dist/src/compiler/classic/compiler.js";
import { foldConditionals } from "../../dist/src/api.js";
import { loadConfig } from "../../dist/src/config/load.js";
import { tsconfig } from "../compiler/projects.ts";
import { createProject } from "../support/project.ts";
import { config } from "./marked.ts";

const ts = createRequire(import.meta.url)("ts6") as typeof TS;

test("an editor's program gets check's verdicts, on the text in its buffer", () => {
  const dir = createProject({
    ...config({
      plain: { define: { WEB: false }, lib: ["es2022"], optionalGlobals: ["BigInt"], exclude: ["src/web"] },
      web: { define: { WEB: true } },
    }),
    "tsconfig.json": tsconfig(),
    "src/web/globals.d.ts": "declare var page: { title: string };",
    "src/a.ts": "",
  });
  const file = path.join(dir, "src/a.ts");
  const buffer =
    'if (typeof page !== "undefined") page.title;\n// #if WEB\nhidden;\n// #endif\npage.title; BigInt(1);';
  const judge = new ProfileChecker(new ClassicCompiler(ts), {
    tsconfig: path.join(dir, "tsconfig.json"),
    loaded: loadConfig(dir),
    profile: undefined,
    unsaved: (each) => (each === file ? buffer : undefined),
  });
  expect(judge.options().lib).toEqual(["lib.es2022.d.ts"]);
  expect([file, path.join(dir, "src/web/globals.d.ts")].map((each) => judge.excludes(each))).toEqual([
    false,
    true,
  ]);

  const options = { ...judge.options(), types: [], skipLibCheck: true };
  const { code } = foldConditionals(buffer, { filename: file, define: { WEB: false } });
  const host = ts.createCompilerHost(options);
  host.readFile = (each) => (each === file ? code : ts.sys.readFile(each));
  const program = ts.createProgram([file], options, host);
  const verdicts = judge.verdictsOn(program);
  const errors = program.getSemanticDiagnostics().map(({ start }) => start!);
  expect(errors).toHaveLength(3);
  expect(errors.filter((offset) => verdicts.keeps(file, offset))).toEqual([buffer.lastIndexOf("page")]);
  expect(verdicts.diagnosticsOf(file)).toMatchObject([{ rule: "unguarded-global", line: 5 }]);
});
