// All that the plugin does to one file: directives, then flags, then build-time code.
import { foldDirectives, type Folded } from "../conditionals/directives/fold.ts";
import type { Language } from "../conditionals/languages.ts";
import { readScript } from "../conditionals/flags/script.ts";
import type { Symbols } from "../config/settings.ts";
import { isError, locate, type Diagnostic, type Finding } from "../source/diagnostic.ts";
import type { Rendered } from "../source/edits.ts";
import { FindingError } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { Dependencies } from "../precompile/dependencies.ts";
import { MAY_HOLD_MARKER } from "../precompile/markers.ts";
import type { DroppedImport } from "../precompile/analysis/plan.ts";
import {
  prepareScript,
  type PrecompileRequest,
  type PreparedScript,
} from "../precompile/precompile-script.ts";

export interface TransformRequest extends PrecompileRequest {
  file: string;
  /** The file as messages name it. */
  name: string;
  language: Language;
  symbols: Symbols;
  /** Those in the bundler's options, whose imports must stay. */
  jsxFactories?: readonly string[];
}

export interface Transformed {
  code: string;
  /** Set if text moved, so that a source map is needed. */
  rendered?: Rendered;
  diagnostics: Diagnostic[];
  dependencies: Dependencies;
  droppedImports: DroppedImport[];
  ranCode: boolean;
  /** Whether it holds a `comptime` block, whose calls must now be looked for. */
  hasBlocks: boolean;
}

/** A function of its own, so that the syntax tree is freed before the build-time code runs. */
function prepare(folded: Folded, request: TransformRequest): PreparedScript | Finding[] {
  const script = readScript(request.file, request.language, folded, request.jsxFactories);
  return script.findings.length > 0 ? script.findings : prepareScript(script, request);
}

export async function transformFile(source: string, request: TransformRequest): Promise<Transformed> {
  const { name, language, symbols, unusedExports } = request;
  const folded = foldDirectives(source, { file: name, symbols, language });
  const { code, diagnostics } = folded;
  const result: Transformed = {
    code,
    diagnostics,
    dependencies: new Dependencies(),
    droppedImports: [],
    ranCode: false,
    hasBlocks: false,
  };
  if (
    /css|html|mdx/.test(language) ||
    diagnostics.some(isError) ||
    !(unusedExports || MAY_HOLD_MARKER.test(code))
  )
    return result;

  const report = (findings: readonly Finding[]): Transformed => {
    const lines = new Lines(source);
    return {
      ...result,
      diagnostics: [...diagnostics, ...findings.map((finding) => locate(finding, name, lines))],
    };
  };
  try {
    const prepared = prepare(folded, request);
    if (Array.isArray(prepared)) return report(prepared);
    result.droppedImports = prepared.droppedImports;
    result.hasBlocks = prepared.hasBlocks;
    result.ranCode = prepared.hasCalls;
    const { rendered, findings } = await prepared.evaluate(result.dependencies);
    const reported = findings.length > 0 ? report(findings) : result;
    return rendered.text === code ? reported : { ...reported, code: rendered.text, rendered };
  } catch (error) {
    if (error instanceof FindingError) return report([error.finding]);
    throw error;
  }
}
