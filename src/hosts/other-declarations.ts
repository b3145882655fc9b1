// Warns when another tool has made `.d.ts` files from the unfolded source, so that they declare inactive code.
import { foldDirectives } from "../conditionals/directives/fold.ts";
import { isTypeScriptFile } from "../resolution/extensions.ts";
import { RunTimeResolver } from "../resolution/run-time-resolver.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { contains, Lines, type Range } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { dialectOf, isFunction, parse, walk } from "../source/syntax.ts";
import type { Messages } from "../transform/build-error.ts";
import type { PluginSession } from "../transform/session.ts";
import { markedSource } from "./bypass.ts";
import { importedFiles } from "./imported-files.ts";

const WORD = /[\p{ID_Continue}$]+/gu;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
/** A compiler adds these to a declaration by itself. */
const IMPLIED =
  /^(?:declare|export|import|from|type|const|readonly|string|number|boolean|void|undefined|any)$/;

const wordsOf = (text: string): string[] => text.replace(COMMENT, " ").match(WORD) ?? [];
const countOf = (word: string, words: readonly string[]): number =>
  words.filter((each) => each === word).length;

interface InactiveCode {
  /** The branches that hold code and lie outside the bodies of functions. */
  branches: (Range & { directive: { offset: number } })[];
  source: string;
  active: string;
}

function inactiveDeclarations(session: PluginSession, file: string): InactiveCode | undefined {
  const source = isTypeScriptFile(file) ? markedSource(session, file) : undefined;
  if (source === undefined) return undefined;
  const { code, branches } = foldDirectives(source, { file, symbols: session.settings.symbols });
  const bodies: Range[] = [];
  walk(parse(code, dialectOf(file)).program, (node) => {
    if (isFunction(node) && node.body?.type === "BlockStatement") bodies.push(node.body);
  });
  const isDeclaring = (branch: Range): boolean =>
    wordsOf(source.slice(branch.start, branch.end)).length > 0 &&
    !bodies.some((body) => contains(body, branch));
  return { source, active: code, branches: branches.filter((each) => !each.active && isDeclaring(each)) };
}

function warn(session: PluginSession, file: string, source: string, offset: number, tool: string): Messages {
  const diagnostic: Diagnostic = {
    rule: "not-folded",
    severity: "warning",
    file: relativePath(session.root, file),
    ...new Lines(source).positionAt(offset),
    message: `${tool} makes .d.ts files from the unfolded source, so they declare this inactive code too.`,
    help: "Switch its declarations off, and let typefold write them with the option `declarations: { outDir }`.",
  };
  return session.describe([diagnostic]);
}

/** For a tool whose output cannot be seen. One message is enough, since one change mends all files. */
export async function warnOfOtherDeclarations(
  session: PluginSession,
  tool: string,
  entries: readonly string[],
): Promise<Messages> {
  // Such a tool follows the tsconfig, and not the bundler.
  const resolver = new RunTimeResolver("project");
  const resolve = async (specifier: string, importer: string): Promise<string | undefined> =>
    resolver.resolve(specifier, importer, "import").path;
  for (const file of await importedFiles(entries, resolve, { withTypes: true })) {
    const { source, branches } = inactiveDeclarations(session, file) ?? {};
    if (branches?.[0]) return warn(session, file, source!, branches[0].directive.offset, tool);
  }
  return { errors: [], warnings: [] };
}

/**
 * For a tool that may or may not have used the folded text. It did not if `declarations` has a word of an
 * inactive branch more often than the active code has.
 */
export function checkDeclarations(
  session: PluginSession,
  tool: string,
  file: string,
  declarations: string,
): Messages | undefined {
  const inactive = inactiveDeclarations(session, file);
  if (!inactive) return undefined;
  const [declared, active] = [wordsOf(declarations), wordsOf(inactive.active)];
  const leaked = inactive.branches.find(({ start, end }) =>
    wordsOf(inactive.source.slice(start, end)).some(
      (word) => !IMPLIED.test(word) && countOf(word, declared) > countOf(word, active),
    ),
  );
  return leaked && warn(session, file, inactive.source, leaked.directive.offset, tool);
}
