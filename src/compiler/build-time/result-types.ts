// Gives each `precompile` call in a profile the type that it has in Node.
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import type { CompilerDiagnostic, Program, ProgramRequest } from "../compiler.ts";
import { override } from "../override.ts";
import { componentLanguageOf, type FoldedSources } from "../sources.ts";

/** By file, the type of each of its calls as text. Undefined leaves a call as it is. */
export type ResultTypes = Map<string, (string | undefined)[]>;

/** The first of 6,582 letters that take one UTF-16 code unit each, and that no program uses as a name. */
const FIRST_STAND_IN = 0x3400;

const standIn = (index: number): string => String.fromCharCode(FIRST_STAND_IN + index);

/** What the compiler prints for a type that only Node declares. */
const NODE_TYPE = /\bNodeJS\.|\b(?:NonShared|AllowShared)?Buffer\b|\bimport\("(?!\.|\/|\w:)/;

/** Spells out the members of a type. A `Buffer` becomes the part of it that every profile declares. */
const SPELL = "__typefoldSpell";
const SPELLING = `
type ${SPELL}<T> =
  0 extends 1 & T ? T
  : T extends Uint8Array & { readUInt8: unknown } ? ReturnType<Uint8Array["slice"]>
  : T extends Function | Date | RegExp | URL | ArrayBuffer | ArrayBufferView ? T
  : T extends Promise<infer V> ? Promise<${SPELL}<V>>
  : T extends Map<infer K, infer V> ? Map<${SPELL}<K>, ${SPELL}<V>>
  : T extends Set<infer V> ? Set<${SPELL}<V>>
  : T extends string | number | bigint | symbol ? T
  : { [K in keyof T]: T[K] } extends T ? { [K in keyof T]: ${SPELL}<T[K]> }
  : T;`;

/**
 * Replaces the callee of each call that has a type with a function that returns that type. Every offset stays,
 * and the functions are declared after the end of the script.
 */
export function withResultTypes(
  request: ProgramRequest,
  types: ResultTypes,
  folded: FoldedSources,
  helper = "",
): ProgramRequest {
  const typedCalls = (file: string) =>
    folded.buildTimeCodeOf(file)!.calls.flatMap(({ callee }, index) => {
      const type = types.get(file)![index];
      return type === undefined ? [] : { callee, type, name: standIn(index) };
    });
  const afterScript = (file: string, isTypeScript: boolean): string | undefined => {
    if (!types.has(file)) return undefined;
    const declarations = typedCalls(file).map(({ callee, type, name }) => {
      const declaration = isTypeScript
        ? `declare function ${name}<_>(_: unknown): ${type};`
        : `/** @param {unknown} _ @returns {${type.replaceAll("*/", "*\\/")}} */ function ${name}(_) { throw _; }`;
      // The second mention keeps the import of `precompile` in use.
      return `\n;${declaration} void ${folded.get(file)!.code.slice(callee.start, callee.end)};`;
    });
    return declarations.join("") + helper;
  };
  const overlay = (file: string): string | undefined => {
    if (!types.has(file)) return request.overlay(file);
    let code = request.overlay(file) ?? folded.sources.linesOf(file)!.text;
    for (const { callee, name } of typedCalls(file))
      code = code.slice(0, callee.start) + name.padEnd(callee.end - callee.start) + code.slice(callee.end);
    return componentLanguageOf(file) ? code : code + afterScript(file, isTypeScriptFile(file));
  };
  return { ...request, overlay, afterScript };
}

const endsOfCalls = (file: string, folded: FoldedSources): number[] =>
  folded.buildTimeCodeOf(file)!.calls.map(({ end }) => end);

/** The types that differ between a profile's own program and the one for Node. */
export async function differingResults(
  files: readonly string[],
  folded: FoldedSources,
  own: Program,
  node: Program,
): Promise<ResultTypes> {
  const differing: ResultTypes = new Map();
  for (const file of files) {
    const ends = endsOfCalls(file, folded);
    const [before, inNode] = [await own.typesOfCalls(file, ends), await node.typesOfCalls(file, ends)];
    const types = inNode.map((type, index) => (type === before[index] ? undefined : type));
    if (types.some((type) => type !== undefined)) differing.set(file, types);
  }
  return differing;
}

/** `types` with those that name something of Node's spelt out, for a profile that lacks Node's types. */
export async function withoutNodeNames(
  types: ResultTypes,
  inNode: ProgramRequest,
  folded: FoldedSources,
  open: (request: ProgramRequest) => Promise<Program>,
): Promise<ResultTypes> {
  const asked: ResultTypes = new Map();
  for (const [file, own] of types) {
    const spelt = own.map((type) =>
      type !== undefined && NODE_TYPE.test(type) ? `${SPELL}<${type}>` : undefined,
    );
    if (spelt.some(Boolean) && (isTypeScriptFile(file) || componentLanguageOf(file))) asked.set(file, spelt);
  }
  if (asked.size === 0) return types;
  const program = await open(withResultTypes(inNode, asked, folded, SPELLING));
  const result = new Map(types);
  for (const [file, spelt] of asked) {
    const answers = await program.typesOfCalls(file, endsOfCalls(file, folded));
    // A type that holds itself is printed with a gap.
    const isUsable = (index: number): boolean =>
      spelt[index] !== undefined && !/\.\.\.(?![\w$([{])/.test(answers[index] ?? "...");
    result.set(
      file,
      types.get(file)!.map((type, index) => (isUsable(index) ? answers[index] : type)),
    );
  }
  await program.release();
  return result;
}

/** Hides the errors in what `withResultTypes` appended: a type may still name something that only Node has. */
export function withoutAppendedErrors(program: Program, types: ResultTypes, folded: FoldedSources): Program {
  const isWritten = ({ file = "", offset }: CompilerDiagnostic): boolean =>
    !types.has(file) || offset <= folded.sources.linesOf(file)!.text.length;
  return override(program, {
    typeDiagnostics: async (files) => (await program.typeDiagnostics(files)).filter(isWritten),
  });
}
