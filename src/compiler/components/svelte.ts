// Generates TypeScript for a Svelte component with the project's `svelte2tsx`, as svelte-check does.
import { SourceMap, type SourceMapPayload } from "node:module";
import path from "node:path";
import type * as Svelte2Tsx from "svelte2tsx/tsgo";
import { readComponent } from "../../conditionals/flags/component.ts";
import { findPackage, type InstalledPackage } from "../../resolution/find-package.ts";
import { satisfiesRange } from "../../resolution/version-range.ts";
import { messageOf } from "../../source/errors.ts";
import { Lines } from "../../source/lines.ts";
import { toPosix } from "../../source/paths.ts";
import { isFile, readText } from "../../source/text-file.ts";
import type { CompilerDiagnostic } from "../compiler.ts";
import { loadPackage } from "../installation.ts";
import type { GeneratedScript, ScriptGenerator, ToolFinder } from "./generator.ts";

type Compiled = Svelte2Tsx.SvelteCompiledToTsx;
type Compile = (text: string, options: Svelte2Tsx.Svelte2TsxOptions) => Compiled;

const [IGNORE_START, IGNORE_END] = ["/*Ωignore_startΩ*/", "/*Ωignore_endΩ*/"];
const DOM_REFERENCE = /^\/\/\/\s*<reference lib="dom" \/>/m;

/** Whether valid Svelte causes this error in the generated code. */
function isArtifact(
  { code, offset, end }: CompilerDiagnostic,
  { code: text, exportedNames }: Compiled,
): boolean {
  if (text.lastIndexOf(IGNORE_START, offset) > text.lastIndexOf(IGNORE_END, offset)) return true;
  const marked = text.slice(offset, end);
  const line = text.slice(text.lastIndexOf("\n", offset) + 1, offset);
  switch (code) {
    // "Unused label", and "left side of comma operator is unused", in a reactive statement.
    case 7028:
      return marked === "$";
    case 2695:
      return /\$\s*:/.test(line);
    // "Used before being assigned", for a prop.
    case 2454:
      return exportedNames.has(marked);
    // "Duplicate property", for two handlers of one event.
    case 1117:
    case 2300:
      return marked.startsWith('"on:');
    // "Expected 3 arguments", for a transition that takes its options.
    case 2554:
      return /__sveltets_2_ensureTransition\(\s*$/.test(line);
    // "Declared but never used".
    case 6133:
    case 6196:
      return /^(?:\$\$|__sveltets)/.test(marked);
    default:
      return false;
  }
}

function offsetFinder(source: string, compiled: Compiled): GeneratedScript["offsetOf"] {
  const [written, generated] = [new Lines(source), new Lines(compiled.code)];
  let map: SourceMap | undefined;
  return (diagnostic) => {
    if (isArtifact(diagnostic, compiled)) return undefined;
    const { line, column } = generated.positionAt(diagnostic.offset);
    const entry = (map ??= new SourceMap(compiled.map as SourceMapPayload)).findEntry(line - 1, column - 1);
    if (!("originalLine" in entry) || entry.generatedLine !== line - 1) return undefined;
    return written.offsetAt({ line: entry.originalLine + 1, column: entry.originalColumn + 1 });
  };
}

function helpersOf(tool: InstalledPackage, svelte: InstalledPackage): string[] {
  const elements = [
    path.join(svelte.dir, "svelte-html.d.ts"),
    path.join(tool.dir, "svelte-jsx-v4.d.ts"),
  ].find(isFile);
  const shims = ["svelte-shims-v4.d.ts", "svelte-native-jsx.d.ts"].map((name) => path.join(tool.dir, name));
  return [...shims, elements ?? ""].filter(isFile).map(toPosix);
}

function svelteGenerator(
  tool: InstalledPackage,
  svelte: InstalledPackage,
  typescript: Svelte2Tsx.TsFacade,
): ScriptGenerator {
  const { svelte2tsx } = loadPackage<{ svelte2tsx: Compile }>(tool.dir);
  const { parse, VERSION: version } = loadPackage<typeof import("svelte/compiler")>(
    svelte.dir,
    "svelte/compiler",
  );
  const helpers = helpersOf(tool, svelte);
  return {
    generate(filename, text) {
      const isTsFile = readComponent(text, "svelte").dialect !== "jsx";
      try {
        const compiled = svelte2tsx(text, {
          filename,
          isTsFile,
          parse,
          version,
          typescript,
          emitJsDoc: true,
        });
        const extension = isTsFile ? ".ts" : ".js";
        return {
          text: compiled.code,
          extension,
          helpers,
          syntaxErrors: [],
          offsetOf: offsetFinder(text, compiled),
        };
      } catch (error) {
        const offset = (error as { start?: { character?: number } }).start?.character ?? 0;
        const syntaxErrors = [{ offset, message: messageOf(error).split("\n")[0]! }];
        return {
          text: "export default null as any;",
          extension: ".ts",
          helpers,
          syntaxErrors,
          offsetOf: () => undefined,
        };
      }
    },
    // These would load the DOM's types into every profile, and hide a use of `window` from one that lacks it.
    helperText: (file) => (helpers.includes(file) ? readText(file).replace(DOM_REFERENCE, "") : undefined),
  };
}

export const findSvelteTools: ToolFinder = (dir, compiler) => {
  const [tool, svelte] = [findPackage("svelte2tsx", dir), findPackage("svelte", dir)];
  if (!svelte || !satisfiesRange(String(svelte.manifest.version), ">=4"))
    return {
      missing: "Svelte 4 or later is not installed. Install it: npm install --save-dev svelte svelte2tsx",
    };
  if (!tool) return { missing: "svelte2tsx is not installed. Install it: npm install --save-dev svelte2tsx" };
  if (!compiler.native) return { load: () => svelteGenerator(tool, svelte, loadPackage(compiler.folder)) };
  if (compiler.version.startsWith("7.0.") || !isFile(path.join(tool.dir, "tsgo.js"))) {
    return {
      missing: `this svelte2tsx cannot run on TypeScript ${compiler.version}. Update both: npm install --save-dev svelte2tsx@latest typescript@latest`,
    };
  }
  return {
    async load() {
      const { createTsgoFacade } = loadPackage<typeof Svelte2Tsx>(tool.dir, "svelte2tsx/tsgo");
      const facade = await createTsgoFacade({ typescript: compiler.folder });
      return { ...svelteGenerator(tool, svelte, facade), close: () => facade.dispose() };
    },
  };
};
