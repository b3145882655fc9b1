// Reads a file that build-time code imports, and gives the text to compile.
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import { isScript, languageOf } from "../../conditionals/languages.ts";
import { prune } from "../../conditionals/flags/prune.ts";
import { readScript, type Script } from "../../conditionals/flags/script.ts";
import { describeDiagnostic } from "../../source/code-frame.ts";
import { isError, locate } from "../../source/diagnostic.ts";
import type { Rendered } from "../../source/edits.ts";
import { FindingError, TypefoldError } from "../../source/errors.ts";
import { Lines } from "../../source/lines.ts";
import { relativePath } from "../../source/paths.ts";
import { isFunction, stringValue, unwrap, type Node } from "../../source/syntax.ts";
import { readTextFile } from "../../source/text-file.ts";
import { jsxFactoriesOf, type BuildContext } from "../context.ts";
import { planScript, type PrecompilePlan } from "./plan.ts";
import type { Unit } from "../protocol.ts";
import { buildTimeText, siteIdentities, type SiteIdentity } from "./sites.ts";

/** Runs `work` on a file's text. A finding becomes a `TypefoldError` that names its place. */
export function inFile<Result>(name: string, text: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FindingError)) throw error;
    throw new TypefoldError(describeDiagnostic(locate(error.finding, name, new Lines(text))));
  }
}

/** Reads a script or a component as the plugin would. Throws a `TypefoldError`. */
export function planFile(
  file: string,
  { root, settings, host, compiledScripts }: BuildContext,
): PrecompilePlan {
  const name = relativePath(root, file);
  const compiled = compiledScripts?.get(file);
  const text = compiled ?? readTextFile(file, name).text;
  const language = compiled === undefined || isScript(languageOf(file)) ? languageOf(file)! : "jsx";
  const folded = foldDirectives(text, { file: name, symbols: settings.symbols, language });
  const error = folded.diagnostics.find(isError);
  if (error) throw new TypefoldError(describeDiagnostic(error));
  return inFile(name, text, () => {
    const script = readScript(file, language, folded, jsxFactoriesOf(host));
    if (script.findings[0]) throw new FindingError(script.findings[0]);
    return planScript(script);
  });
}

export interface HelperModule {
  script: Script;
  rendered: Rendered;
  format: Unit["format"];
  /** Whether it may keep something that it read, and so spare a later caller the read. */
  keepsState: boolean;
  sites: SiteIdentity[];
}

/** The specifiers of a script's `require` calls that can be read from its text. */
function requiredBy({ scopes, program, text }: Script): string[] {
  const calls = scopes.references
    .filter(({ identifier, binding }) => identifier.name === "require" && !binding && text.keeps(identifier))
    .map(({ identifier }) => identifier.parent!)
    .map((call) =>
      call.type === "CallExpression" && call.arguments[0] ? stringValue(call.arguments[0]) : undefined,
    );
  const assigned = program.body.map((node) =>
    node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference"
      ? node.moduleReference.expression.value
      : undefined,
  );
  return [...calls, ...assigned].filter((specifier) => specifier !== undefined);
}

/** What compiling needs to know of a script. It keeps nothing of the syntax tree. */
export interface ScriptFacts extends Pick<Script, "file" | "dialect"> {
  source: string;
  requires: string[];
}

export function factsOf(script: Script): ScriptFacts {
  const { file, dialect, text } = script;
  return { file, dialect, source: text.source, requires: requiredBy(script) };
}

function isStateless(node: Node): boolean {
  if (node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration")
    return !node.declaration || isStateless(node.declaration);
  if (node.type === "VariableDeclaration") {
    return node.kind === "const" && node.declarations.every(({ init }) => !init || isStateless(unwrap(init)));
  }
  return (
    isFunction(node) ||
    /^(?:Import|ExportAll|TS(?:Interface|TypeAlias|Enum))Declaration$|^(?:Literal|Identifier)$/.test(
      node.type,
    )
  );
}

export function readHelper(file: string, context: BuildContext): HelperModule {
  const plan = planFile(file, context);
  const { script } = plan;
  const { body } = script.program;
  const isModule = body.some(({ type }) => /^(?:Import|Export\w+)Declaration$/.test(type));
  const assignsExports =
    body.some(({ type }) => type === "TSExportAssignment") ||
    (!isModule &&
      script.scopes.references.some(
        ({ identifier, binding }) => !binding && /^(?:module|exports)$/.test(identifier.name),
      ));
  return {
    script,
    rendered: prune(script, buildTimeText(plan)).text.whole,
    format: assignsExports || (!isModule && /\.c[jt]s$/.test(file)) ? "commonjs" : "module",
    sites: siteIdentities(plan),
    keepsState: plan.sites.length > 0 || !body.every(isStateless),
  };
}
