// What a rule is given, and what it returns.
import type { EntryPoint } from "../resolution/entry-points.ts";
import type { Declared } from "../modules/module-table.ts";
import type { Rule, RuleStamp } from "../rules/rule.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { AmbientProviders } from "./analysis/ambient.ts";
import type { DeclarationGraph, ReferenceEdge } from "./analysis/declaration-graph.ts";
import type { StandardGlobals } from "./analysis/standard-globals.ts";

export type PackageFix =
  | { kind: "move-dependency"; name: string }
  | { kind: "add-reference"; types: string; file: string; entry: string }
  | ReExport;

export interface ReExport {
  kind: "re-export";
  entry: string;
  declared: Declared;
  /** The name to re-export, and the dependency to take it from. Absent for a type of the package's own. */
  from?: { specifier: string; name: string } | undefined;
}

/** One place where a fault shows. */
export interface PackageFinding {
  /** The default is the rule's level. */
  severity?: Diagnostic["severity"];
  /** The package, specifier, global or type that it is about. `ignore` entries are compared with it. */
  about: string;
  /** Places with the same rule and identity are one fault. The default is `about`. */
  identity?: string;
  file: string;
  /** An offset in `file`, or a position in the source that `file` is emitted from. */
  at: number | Pick<Diagnostic, "line" | "column">;
  /** The text at that place, to look for in the source. */
  text?: string;
  message: string;
  help: string;
  /** The entry points that it affects, if not all that lead to `file`. */
  entries?: readonly EntryPoint[];
  fixes?: PackageFix[];
}

export interface PortabilityInput {
  view: DeclarationGraph;
  ambient: AmbientProviders;
  standard: StandardGlobals;
  /** The package's own references that fail for a consumer. */
  brokenEdges: ReferenceEdge[];
}

export type PortabilityRule = Rule<PortabilityInput, PackageFinding>;

export type ReportedPackageFinding = PackageFinding & RuleStamp;

export const quoted = (text: string): string => JSON.stringify(text);

/** The fields of a fault that lies in a reference. */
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

/** For example "a, b, c and 4 more". */
export function listOf(items: readonly string[], most = 3): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join();
}
