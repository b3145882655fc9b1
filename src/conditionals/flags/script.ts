// One script, parsed, with its flags folded. Whatever runs code at build time starts from here.
import type { Finding } from "../../source/diagnostic.ts";
import { EditedText } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import { Scopes } from "../../source/scopes.ts";
import {
  dialectOf,
  parse,
  specifierName,
  stringValue,
  walk,
  type Dialect,
  type Node,
  type Program,
} from "../../source/syntax.ts";
import { readComponent, type Component } from "./component.ts";
import type { Conditions } from "./conditions.ts";
import { flagConditions, resolveFlags } from "./flags.ts";
import { eraseTypeMarkers, foldFlags } from "./fold-calls.ts";
import type { Folded } from "../directives/fold.ts";
import { isComponent, type Language } from "../languages.ts";
import { findMarkers, MARKER_MODULE, markerOf, needsFolding, type Markers } from "./markers.ts";
import { findJsxFactories } from "./jsx-factories.ts";

export interface Script {
  file: string;
  dialect: Dialect;
  program: Program;
  scopes: Scopes;
  markers: Markers;
  conditions: Conditions;
  /** The whole file with its directives applied, and the edits that fold its flags. */
  text: EditedText;
  component: Component | undefined;
  /** The names that JSX in this file may be compiled into calls of. */
  jsxFactories(): ReadonlySet<string>;
  /** What is wrong with its use of the markers. */
  findings: Finding[];
}

/** `export ... from "typefold"` and `import("typefold")`, which hide the calls from the build. */
function indirectImports(program: Program, source: string): Node[] {
  const found: Node[] = [];
  const direct = program.body.filter(
    (node) => node.type === "ImportDeclaration" && node.source.value === MARKER_MODULE,
  );
  if (source.split(MARKER_MODULE).length - 1 === direct.length) return found;
  walk(program, (node) => {
    if (node.type === "ImportExpression" && stringValue(node.source) === MARKER_MODULE) found.push(node);
    if (node.type !== "ExportAllDeclaration" && node.type !== "ExportNamedDeclaration") return;
    if (node.source?.value !== MARKER_MODULE || node.exportKind === "type") return;
    if (node.type === "ExportAllDeclaration") found.push(node);
    else
      found.push(
        ...node.specifiers.filter(
          (each) => each.exportKind !== "type" && needsFolding(specifierName(each.local)),
        ),
      );
  });
  return found;
}

/** Uses of a marker that would be left to run time, where they would quietly do something else. */
function unfoldableUses({ program, scopes, markers, text, component }: Omit<Script, "findings">): Finding[] {
  const hidden = [...markers.escapes, ...indirectImports(program, text.source)].filter((node) =>
    text.keeps(node),
  );
  const findings: Finding[] = hidden.map(({ start }) => ({
    rule: "unfoldable-marker",
    offset: start,
    message: "flag and precompile can only be called, since the build must see each call.",
    help: 'Import them from "typefold" in each file that calls them.',
  }));
  for (const binding of component && !component.isFoldedOnceCompiled ? scopes.module.values.values() : []) {
    const offset = needsFolding(markerOf(binding, scopes))
      ? component?.findInExpressions(binding.name)
      : undefined;
    if (offset === undefined) continue;
    const help = "Call it in the script, keep the result in a const, and use that here.";
    findings.push({
      rule: "unfoldable-marker",
      offset,
      message: `${binding.name} is not folded in a template.`,
      help,
    });
  }
  return findings;
}

/** Throws a `FindingError` if the script does not parse. */
export function readScript(
  file: string,
  language: Language,
  folded: Folded,
  hostFactories: readonly string[] = [],
): Script {
  const component = isComponent(language) ? readComponent(folded.code, language) : undefined;
  const dialect =
    component?.dialect ?? (language === "ts" ? "ts" : dialectOf(file) === "tsx" ? "tsx" : "jsx");
  const { program, errors } = parse(component?.scriptText ?? folded.code, dialect);
  // Astro's front matter is the body of a function, although it has imports.
  const error = errors.find(({ message }) => language !== "astro" || !/'return' statement/.test(message));
  if (error) throw new FindingError(error);

  const scopes = new Scopes(program);
  const markers = findMarkers(scopes);
  const flags = resolveFlags(markers, scopes, folded.symbolsAt);
  const conditions = flagConditions(flags, scopes);
  const text = new EditedText(folded.code, [
    ...eraseTypeMarkers(markers),
    ...foldFlags(program, flags, conditions, scopes),
  ]);
  let factories: Set<string> | undefined;
  const jsxFactories = (): Set<string> =>
    (factories ??= findJsxFactories(file, program, text, hostFactories));
  const script = { file, dialect, program, scopes, markers, conditions, text, component, jsxFactories };
  const flagErrors = [...flags].flatMap(([call, result]) =>
    result.kind === "error" && text.keeps(call) ? result.finding : [],
  );
  return { ...script, findings: [...flagErrors, ...unfoldableUses(script)] };
}
