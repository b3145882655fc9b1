// What a portability rule is given, and what it returns.
import path from "node:path";
import type { EntryPoint } from "../resolution/entry-points.ts";
import type { Rule, RuleStamp } from "../rules/rule.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { AmbientProviders } from "./analysis/ambient.ts";
import type { DeclarationGraph, ReferenceEdge } from "./analysis/declaration-graph.ts";
import type { RunTimeEntry } from "./analysis/run-time-entries.ts";
import type { StandardGlobals } from "./analysis/standard-globals.ts";
import type { ConsumerResults } from "./consumer/index.ts";
import type { ReExportOffer } from "./consumer/re-exports.ts";
import type { UnnameableExport } from "./unnameable/explain.ts";
import { quoted } from "./wording.ts";

export type PackageFix =
  | { kind: "move-dependency"; name: string }
  | { kind: "add-reference"; types: string; file: string; entry: string }
  | ({ kind: "re-export" } & ReExportOffer);

/** One place where a problem shows. */
export interface PackageFinding {
  /** The default is the rule's level. */
  severity?: Diagnostic["severity"];
  /** The package, specifier, global or type that it is about. `ignore` entries are compared with it. */
  about: string;
  /** Findings with the same rule and identity are one diagnostic. The default is `about`. */
  identity?: string;
  file: string;
  /** An offset in `file`, or a position in the source that `file` is emitted from. */
  at: number | Pick<Diagnostic, "line" | "column">;
  /** The text at that place, to look for in the source. */
  text?: string;
  /** As a function, it gets the `about` of every finding in the diagnostic. */
  message: string | ((abouts: string[]) => string);
  help: string;
  /** The entry points that it affects, if not all that lead to `file`. */
  entries?: readonly EntryPoint[];
  /** How many steps a consumer takes to meet it. Such findings are reported last, and nearest first. */
  distance?: number;
  fixes?: PackageFix[];
}

/** What is known from the package's files, imports and manifests. */
export interface AnalysisInput {
  view: DeclarationGraph;
  ambient: AmbientProviders;
  standard: StandardGlobals;
  /** The package's own references that fail for a consumer. */
  brokenEdges: ReferenceEdge[];
  runTimeEntries: RunTimeEntry[];
}

/** What the compiler said. The consumer's errors are those that no analysis rule explains. */
export interface CompiledInput {
  view: DeclarationGraph;
  runTimeEntries: RunTimeEntry[];
  consumer: ConsumerResults;
  unnameable: UnnameableExport[];
}

export type AnalysisRule = Rule<AnalysisInput, PackageFinding>;
export type CompiledRule = Rule<CompiledInput, PackageFinding>;

export type ReportedPackageFinding = PackageFinding & RuleStamp;

/** The fields of a finding that lies in a reference. */
export const atEdge = ({
  from,
  offset,
  specifier,
}: ReferenceEdge): Pick<PackageFinding, "about" | "file" | "at" | "text"> => ({
  about: specifier,
  file: from,
  at: offset,
  text: quoted(specifier),
});

/** The fields of a finding that lies in package.json, at the first of `strings` that is written there. */
export function inManifest(
  { context }: DeclarationGraph,
  ...strings: string[]
): Pick<PackageFinding, "file" | "at"> {
  const { dir, manifestText } = context.subject;
  const offsets = strings.flatMap((each) =>
    [quoted(each), quoted(`./${each}`)].map((text) => manifestText.indexOf(text)),
  );
  return { file: path.join(dir, "package.json"), at: offsets.find((offset) => offset >= 0) ?? 0 };
}
