// Reports what fails only under Node's module resolution, and types that do not describe their JavaScript's format.
import { declarationFileOf } from "../../resolution/extensions.ts";
import { dialectOf, parse } from "../../source/syntax.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { RunTimeEntry } from "../analysis/run-time-entries.ts";
import { errorPlacer } from "../consumer/error-findings.ts";
import { RESOLUTION_CODES } from "../consumer/strict-check.ts";
import { inManifest, type CompiledInput, type CompiledRule, type PackageFinding } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";

const FORMAT_NAMES = { import: "an ES module", require: "CommonJS" };
const MISSING_EXTENSION_CODES = [2834, 2835];

type Mismatch = { kind: string; problem: string; help: string };

function hasModuleSyntax(file: string, text: string): boolean {
  if (!/(?:^|[;}])\s*(?:import|export)\b\s*[\w{*"']/m.test(text) || /\bexports\s*[.=,]/.test(text))
    return false;
  return parse(text, dialectOf(file)).program.body.some(({ type }) =>
    /^(?:Import|Export\w+)Declaration$/.test(type),
  );
}

/** The compiler takes a default export in CommonJS declarations for a property named `default`. */
function claimsFalseDefault({ graph }: DeclarationGraph, types: string, script: string): boolean {
  const { top } = graph.module(types);
  const hasDefault =
    !top.assignment &&
    graph
      .exportsOf(types)
      .get("default")
      ?.some(({ declared }) => declared.isValue);
  const assigns = /\bmodule\.exports\s*=(?!=|\s*require\b)/.test(script);
  return (
    !!hasDefault &&
    assigns &&
    !/__esModule|\.default\s*=|\bdefault["']?\s*[:\]]|\brequire\(["']\./.test(script)
  );
}

function mismatchOf(
  view: DeclarationGraph,
  { script, types, mode }: RunTimeEntry & { types: string },
): Mismatch | undefined {
  const { resolver } = view.context;
  const [scriptFormat, typesFormat] = [resolver.modeOf(script), resolver.modeOf(types)];
  const [scriptName, typesName] = [view.nameOf(script), view.nameOf(types)];
  if (scriptFormat !== typesFormat) {
    return {
      kind: `types as ${typesFormat}`,
      problem: `\`${mode}\` loads ${scriptName}, which is ${FORMAT_NAMES[scriptFormat]}, but its types in ${typesName} describe ${FORMAT_NAMES[typesFormat]}`,
      help: `Publish ${declarationFileOf(scriptName)}, and let the \`${mode}\` condition of "exports" lead to it.`,
    };
  }
  if (scriptFormat === "import") return undefined;
  const text = resolver.files.read(script);
  if (hasModuleSyntax(script, text)) {
    return {
      kind: "module syntax",
      problem: `${scriptName} is written as an ES module, but its name and package.json make it and its types CommonJS`,
      help: 'Name it .mjs and its declarations .d.mts, or put a package.json with "type": "module" in their folder.',
    };
  }
  if (!claimsFalseDefault(view, types, text)) return undefined;
  return {
    kind: "false default",
    problem: `${typesName} has a default export, but ${scriptName} assigns \`module.exports\` and has no \`default\` property`,
    help: "Write `export =` in the declarations in place of `export default`.",
  };
}

function mismatches({ view, runTimeEntries }: CompiledInput): PackageFinding[] {
  const seen = new Set<string>();
  return runTimeEntries.flatMap((entry) => {
    const { types, script, subpath, isForNode } = entry;
    if (!isForNode || types === undefined || seen.size === seen.add(`${script} ${types}`).size) return [];
    const mismatch =
      view.declarations.emitted.get(types)?.source === types
        ? undefined
        : mismatchOf(view, { ...entry, types });
    if (!mismatch) return [];
    return {
      ...inManifest(view, view.nameOf(script), view.nameOf(types), entry.key),
      about: view.specifierOf({ subpath }),
      identity: mismatch.kind,
      message: ([first, ...rest]) =>
        `For ${quoted(first!)}, ${mismatch.problem}.${rest.length > 0 ? `\nAlso for ${listOf(rest.map(quoted))}` : ""}`,
      help: mismatch.help,
    };
  });
}

function failuresUnderNode({ view, consumer }: CompiledInput): PackageFinding[] {
  const place = errorPlacer(view);
  // What an import does not find is `any`, and other errors follow from that.
  const ofImports = consumer.nodeErrors.filter(({ code }) => RESOLUTION_CODES.has(code));
  return (ofImports.length > 0 ? ofImports : consumer.nodeErrors).map((error) => {
    const { description, ...at } = place(error);
    const lacksExtension = MISSING_EXTENSION_CODES.includes(error.code);
    return {
      ...at,
      identity: error.dependency?.name ?? (lacksExtension ? "extension" : `TS${error.code}`),
      message: `This fails for a consumer with \`"module": "nodenext"\`: ${description}`,
      help: error.dependency
        ? `Use a version of ${quoted(error.dependency.name)} whose declarations work there, or keep its types out of the public declarations.`
        : lacksExtension
          ? 'Write relative imports with their extension, as in "./a.js". With `"module": "nodenext"` in your tsconfig, the compiler sees to that.'
          : 'Build the declarations with `"module": "nodenext"`, once for each module format that the package offers.',
    };
  });
}

export const moduleFormat: CompiledRule = {
  name: "module-format",
  level: "warning",
  summary: "The types fail under nodenext, or have another module format than their JavaScript",
  find: (input) => [...mismatches(input), ...failuresUnderNode(input)],
};
