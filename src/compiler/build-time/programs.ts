// Describes the Node program in which build-time code is checked, and gives its results' types to the profile.
import path from "node:path";
import { isScript, languageOf } from "../../conditionals/languages.ts";
import { findPackage } from "../../resolution/find-package.ts";
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import type { CompilerDiagnostic, Program, ProgramRequest } from "../compiler.ts";
import { HOST_LIBS, hostOfLib, libOfFile, loadsHostLib, loadsTypes, RUNTIME_TYPES } from "../environments.ts";
import { override } from "../override.ts";
import type { FoldedSources } from "../sources.ts";

/** These only gather other libs, the DOM among them. */
const DEFAULT_LIB = /^es6$|\.full$/;

/**
 * `request` with Node in place of its environment, and the same language. `loaded` is what its own program
 * holds. Undefined where that would change nothing.
 */
export function nodeRequest(request: ProgramRequest, loaded: readonly string[]): ProgramRequest | undefined {
  const { tsconfig, options } = request;
  const hasNode = loadsTypes(loaded, "node");
  const addsNode = !hasNode && findPackage("@types/node", path.dirname(tsconfig.path)) !== undefined;
  const stated = (options["types"] as string[] | undefined) ?? tsconfig.options.types;
  const isOtherRuntime = (name: string): boolean => name !== "node" && RUNTIME_TYPES.includes(name);
  const hasHost = HOST_LIBS.some((host) => loadsHostLib(loaded, host)) || stated?.some(isOtherRuntime);
  if (!addsNode && !hasHost) return undefined;
  const lib = loaded
    .flatMap((file) => libOfFile(file) ?? [])
    .filter((name) => !hostOfLib(name) && !DEFAULT_LIB.test(name));
  const types = [
    ...(stated ?? []).filter((name) => !isOtherRuntime(name)),
    ...(hasNode || addsNode ? ["node"] : []),
  ];
  return {
    ...request,
    options: {
      ...options,
      // Without Node's types, a worker's are the nearest: they have `console`, `URL` and `fetch`, and no `document`.
      lib: hasNode || addsNode ? lib : [...lib, "webworker"],
      // Without `types`, TypeScript 5 loads every installed package of types.
      ...((stated || addsNode) && { types }),
      // The build-time resolver is Node's, whatever the profile's conditions are.
      customConditions: tsconfig.options.customConditions ?? null,
    },
  };
}

/** The first of 6,582 letters that take one UTF-16 code unit each, and that no program uses as a name. */
const FIRST_STAND_IN = 0x3400;

/**
 * Replaces the callee of each call that has a type in `types` with a function that returns that type.
 * Every offset stays, and the functions are declared after the end of the text.
 */
function withResultTypes(
  file: string,
  folded: FoldedSources,
  types: readonly (string | undefined)[],
): string {
  let { code } = folded.get(file)!;
  for (const [index, { callee }] of folded.buildTimeCodeOf(file)!.calls.entries()) {
    const type = types[index];
    if (type === undefined) continue;
    const name = String.fromCharCode(FIRST_STAND_IN + index);
    const declaration = isTypeScriptFile(file)
      ? `declare function ${name}<_>(_: unknown): ${type};`
      : `/** @param {unknown} _ @returns {${type.replaceAll("*/", "*\\/")}} */ function ${name}(_) { throw _; }`;
    const written = code.slice(callee.start, callee.end);
    // The second mention keeps the import of `precompile` in use.
    code = `${code.slice(0, callee.start)}${name.padEnd(written.length)}${code.slice(callee.end)}\n;${declaration} void ${written};`;
  }
  return code;
}

/** The text for the profile of each file in which a `precompile` call has another type in Node. */
export async function retypedFiles(
  files: readonly string[],
  folded: FoldedSources,
  own: Program,
  node: Program,
): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  for (const file of files.filter((each) => isScript(languageOf(each)))) {
    const ends = folded.buildTimeCodeOf(file)!.calls.map(({ end }) => end);
    const [before, inNode] = [await own.typesOfCalls(file, ends), await node.typesOfCalls(file, ends)];
    const types = inNode.map((type, index) => (type === before[index] ? undefined : type));
    if (types.some((type) => type !== undefined)) texts.set(file, withResultTypes(file, folded, types));
  }
  return texts;
}

/** Hides the errors in what `retypedFiles` appended: a type may name something that only Node has. */
export function withoutAppendedErrors(
  program: Program,
  retyped: ReadonlyMap<string, string>,
  folded: FoldedSources,
): Program {
  const isWritten = ({ file = "", offset }: CompilerDiagnostic): boolean =>
    !retyped.has(file) || offset <= folded.get(file)!.code.length;
  return override(program, {
    typeDiagnostics: async (files) => (await program.typeDiagnostics(files)).filter(isWritten),
  });
}
