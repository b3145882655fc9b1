// Turns TypeScript into what the worker runs, and positions in that back into offsets.
import { SourceMap, type SourceMapPayload } from "node:module";
import type { TransformOptions, TsconfigRaw } from "esbuild";
import type { TsconfigResult } from "oxc-resolver";
import { loadEsbuild } from "../config/load-esbuild.ts";
import { Lines, type Position } from "../source/lines.ts";
import type { Dialect } from "../source/syntax.ts";
import type { HostSettings, JsxSettings } from "./context.ts";
import { RUNTIME, type Unit } from "./protocol.ts";

export interface TranspileRequest {
  text: string;
  dialect: Dialect;
  format: Unit["format"];
  tsconfig: TsconfigResult | undefined;
  host: Pick<HostSettings, "define" | "jsx">;
}

/** How JSX is compiled in a file: by the bundler's settings and the tsconfig's, and else for React. */
export function jsxSettingsOf({ tsconfig, host }: Pick<TranspileRequest, "tsconfig" | "host">): JsxSettings {
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource } = tsconfig?.tsconfig.compilerOptions ?? {};
  const own: JsxSettings = {
    runtime: jsx === "react" ? "classic" : jsx?.startsWith("react-jsx") ? "automatic" : undefined,
    factory: jsxFactory,
    fragment: jsxFragmentFactory,
    importSource: jsxImportSource,
  };
  const [first, second] = host.jsx?.yieldsToTsconfig ? [own, host.jsx] : [host.jsx, own];
  const pick = <Key extends keyof JsxSettings>(key: Key): JsxSettings[Key] => first?.[key] ?? second[key];
  const factory = pick("factory");
  return {
    runtime: pick("runtime") ?? (factory ? "classic" : "automatic"),
    factory,
    fragment: pick("fragment"),
    importSource: pick("importSource"),
  };
}

const LITERAL = /^(?:true|false|null|undefined|-?\d+(?:\.\d+)?|"(?:[^"\\]|\\.)*")$/;

/** The bundler's `define`, as far as `text` can name it. The worker evaluates what is not a literal. */
export function definesIn(text: string, { define = {} }: TranspileRequest["host"]): Record<string, string> {
  const entries = Object.entries(define).flatMap(([name, code], index) =>
    /^[\w$]+(?:\.[\w$]+)*$/.test(name) && text.includes(name.slice(name.lastIndexOf(".") + 1))
      ? [[name, LITERAL.test(code) ? code : `${RUNTIME}.defined.value${index}`]]
      : [],
  );
  return Object.fromEntries(entries) as Record<string, string>;
}

function optionsFor(request: TranspileRequest): TransformOptions {
  const { text, dialect, format, tsconfig, host } = request;
  const meta = format === "module" ? "import.meta" : "__importMeta";
  const { runtime, factory, fragment, importSource } = jsxSettingsOf(request);
  return {
    loader: dialect === "dts" ? "ts" : dialect,
    ...(format === "commonjs" && { format: "cjs" }),
    target: `node${process.versions.node}`,
    // The worker has its own loader, which needs no attributes.
    supported: { "import-attributes": false, "import-assertions": false },
    tsconfigRaw: {
      compilerOptions: {
        ...tsconfig?.tsconfig.compilerOptions,
        jsx: runtime === "classic" ? "react" : "react-jsx",
        jsxFactory: factory,
        jsxFragmentFactory: fragment,
        jsxImportSource: importSource,
      },
    } as TsconfigRaw,
    define: {
      __dirname: `${meta}.dirname`,
      __filename: `${meta}.filename`,
      ...(format === "module" ? { require: "import.meta.require" } : { "import.meta": meta }),
      ...definesIn(text, host),
    },
    logLevel: "silent",
  };
}

/** Remembers its results from one build to the next, so that an unchanged helper is compiled once. */
export class Transpiler {
  #current = new Map<string, Promise<string>>();
  #previous = new Map<string, Promise<string>>();

  compile(request: TranspileRequest): Promise<string> {
    const options = optionsFor(request);
    const key = JSON.stringify(options) + request.text;
    const result =
      this.#current.get(key) ??
      this.#previous.get(key) ??
      loadEsbuild()
        .transform(request.text, options)
        .then(({ code }) => code.replace(/^#!/, "//"));
    this.#current.set(key, result);
    return result;
  }

  /** Lets go of whatever was not asked for since the last call, so that memory stays flat. */
  age(): void {
    if (this.#current.size > 0) [this.#previous, this.#current] = [this.#current, new Map()];
  }
}

/** Maps are needed only for a stack trace, so the code is compiled again to get one. */
export async function offsetInInput(
  request: TranspileRequest,
  { line, column }: Position,
): Promise<number | undefined> {
  const { map } = await loadEsbuild().transform(request.text, {
    ...optionsFor(request),
    sourcemap: "external",
  });
  const entry = new SourceMap(JSON.parse(map) as SourceMapPayload).findEntry(line - 1, column - 1);
  if (!("originalLine" in entry)) return undefined;
  return new Lines(request.text).offsetAt({ line: entry.originalLine + 1, column: entry.originalColumn + 1 });
}
