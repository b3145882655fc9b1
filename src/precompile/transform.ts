// All that the plugin does to one file: directives, then flags, then build-time code.
import { foldDirectives } from "../conditionals/fold.ts";
import type { Language } from "../conditionals/languages.ts";
import { readScript } from "../conditionals/script.ts";
import type { Symbols } from "../config/settings.ts";
import { isError, locate, type Diagnostic, type Finding } from "../source/diagnostic.ts";
import type { Rendered } from "../source/edits.ts";
import { SourceFault } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { Dependencies } from "./dependencies.ts";
import { MAY_HOLD_MARKER } from "./markers.ts";
import { planScript, valueEdit, type DroppedImport, type Plan } from "./plan.ts";
import type { Realm } from "./realm.ts";
import type { HostResolve } from "./resolve.ts";
import { buildTimeText, siteKeys, siteTasks, writeSlice } from "./slice.ts";

export interface TransformRequest {
  file: string;
  /** The file as messages name it. */
  name: string;
  language: Language;
  symbols: Symbols;
  /** Exports to leave out, because no module imports them. */
  unusedExports?: ReadonlySet<string> | undefined;
  /** `realm` is called only if there is something to run. Without a runner, each `precompile()` becomes `undefined`. */
  runner: { realm(): Promise<Realm>; resolve: HostResolve } | undefined;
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

async function evaluate(
  plan: Plan,
  realm: Realm,
  resolve: HostResolve,
  dependencies: Dependencies,
): Promise<Rendered> {
  const { script, sites, shipped } = plan;
  const slice = writeSlice(script, buildTimeText(plan), siteTasks(plan));
  const tasks = sites.map(({ call }) => ({ offset: call.start, subject: "precompile()" }));
  const values = await realm.run({ script, slice, sites: siteKeys(plan), tasks, resolve, dependencies });
  if (!Array.isArray(values)) throw new SourceFault(values);
  const withBuffer = sites[values.findIndex(({ globals }) => globals.includes("Buffer"))];
  if (withBuffer && realm.context.settings.symbols.values.get("SSR") === false) {
    const message = "This value holds a Buffer, which browsers do not have.";
    throw new SourceFault({
      rule: "unserializable-value",
      offset: withBuffer.call.start,
      message,
      help: "Return new Uint8Array(buffer), or text.",
    });
  }
  return shipped.with(sites.map((site, index) => valueEdit(script, site, values[index]!))).whole;
}

export async function transformFile(source: string, request: TransformRequest): Promise<Transformed> {
  const { file, name, language, symbols, runner, unusedExports } = request;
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
    /css|html/.test(language) ||
    diagnostics.some(isError) ||
    !(unusedExports || MAY_HOLD_MARKER.test(code))
  )
    return result;

  const fail = (findings: readonly Finding[]): Transformed => {
    const lines = new Lines(source);
    return {
      ...result,
      diagnostics: [...diagnostics, ...findings.map((finding) => locate(finding, name, lines))],
    };
  };
  try {
    const script = readScript(file, language, folded);
    if (script.findings.length > 0) return fail(script.findings);
    const plan = planScript(script, unusedExports);
    result.droppedImports = plan.droppedImports;
    result.hasBlocks = plan.blocks.length > 0;
    result.ranCode = plan.sites.length > 0;
    const rendered =
      runner && result.ranCode
        ? await evaluate(plan, await runner.realm(), runner.resolve, result.dependencies)
        : plan.shipped.whole;
    return rendered.text === code ? result : { ...result, code: rendered.text, rendered };
  } catch (error) {
    if (error instanceof SourceFault) return fail([error.finding]);
    throw error;
  }
}
