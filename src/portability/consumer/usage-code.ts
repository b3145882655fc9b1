// The text of generated consumer code: one expression for each usage.
import type { SignatureShape, SymbolFacts, TypeGuard, TypeShape } from "../../compiler/shapes/type-shape.ts";
import { overloadsOf } from "./usage-helpers.ts";

/** One thing that a consumer does with a value. */
export interface Usage {
  /** The export that it starts from, and the index of its entry point. */
  root: { entry: number; name: string; isNamespace: boolean; type?: TypeShape | undefined };
  parent?: Usage;
  /** Its expression, from the variable that holds the parent's value and the one that holds the value before that. */
  code(parent: string, grandparent: string): string;
  /** The same as a person would write it. */
  shown: string;
  /** The code around it that gives `shown` its meaning, such as the callback that `arg` is a parameter of. */
  where?: string | undefined;
  steps: number;
  /** The members that lead to it. */
  members: readonly SymbolFacts[];
  isExported: boolean;
  /** If it calls a generic function with sample arguments: the same call without them, and the samples alone. */
  sampled?: { bare: Usage["code"]; samples: Usage["code"] } | undefined;
}

export interface CallSite {
  callee: Usage;
  signature: SignatureShape;
  /** Its place among `count` overloads. */
  index: number;
  count: number;
  constructs: boolean;
  /** The callee's type is a union, of which only a part can be called. */
  isPart: boolean;
}

export const accessOf = (name: string): string =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;

const parametersOf = ({ index, count, constructs }: CallSite, name: string): string =>
  `${overloadsOf(`typeof ${name}`, count, constructs)}[${index}]`;

/** A method is called on its object, since it may declare a `this`. */
const calleeOf = ({ callee, isPart }: CallSite, name: string, receiver: string): string =>
  isPart
    ? `__callable(${name})`
    : callee.parent && /^\w+[.[]/.test(callee.code(receiver, ""))
      ? callee.code(receiver, "")
      : name;

const anys = (count: number): string[] => Array<string>(count).fill("__any");

interface Calls {
  /** The calls whose results are exported. */
  results: Pick<Usage, "code" | "sampled">[];
  /** A value of the result's type, to go on from. */
  followed: Pick<Usage, "code" | "sampled">;
  parameter(index: number): Usage["code"];
  shown(args: string): string;
}

export function callsOf(site: CallSite): Calls {
  const { signature, count, constructs, callee } = site;
  const prefix = constructs ? "new " : "";
  const callWith =
    (args: (name: string) => string): Usage["code"] =>
    (name, receiver) =>
      `${prefix}(${calleeOf(site, name, receiver)})(${args(name)})`;
  const spread = (helper: string): Usage["code"] =>
    callWith((name) => `...(__any as ${helper}<${parametersOf(site, name)}>)`);
  const sampled = {
    bare: spread("__Nevers"),
    samples: (name: string) => `__some<__Samples<${parametersOf(site, name)}>>()`,
  };
  const results = signature.isGeneric
    ? [{ code: sampled.bare }, { code: spread("__Samples"), sampled }]
    : [{ code: count > 1 ? spread("__Samples") : callWith(() => anys(signature.parameterCount).join(", ")) }];
  // An abstract class cannot be constructed, but its subclasses have its members.
  const instance = { code: (name: string) => `__instanceOf(${name})` };
  const shownCallee = constructs && callee.shown.includes("(") ? `(${callee.shown})` : callee.shown;
  return {
    results,
    followed: constructs && count === 1 && !signature.isGeneric ? instance : results.at(-1)!,
    parameter: (index) => (name) => `__some<${parametersOf(site, name)}[${index}]>()`,
    shown: (args) => `${prefix}${shownCallee}(${args === "…" && signature.parameterCount === 0 ? "" : args})`,
  };
}

/** The value that a type guard or an assertion function leaves behind. */
export function narrowingOf(
  site: CallSite,
  { subject, asserts }: TypeGuard,
): Pick<Usage, "code" | "shown" | "where"> | undefined {
  const { callee, signature } = site;
  const method = subject === "this" ? /^input([.[].*)/.exec(callee.code("input", ""))?.[1] : "";
  if (method === undefined || site.isPart) return undefined;
  const args = anys(signature.parameterCount).map((each, index) => (index === subject ? "input" : each));
  const code = (name: string, receiver: string): string => {
    // An assertion counts only through a name with a type annotation.
    const [setup, call] = method
      ? [`const input: typeof ${receiver} = ${receiver};`, `input${method}(${args.join(", ")})`]
      : [`const input: any = __any, guard: typeof ${name} = ${name};`, `guard(${args.join(", ")})`];
    return `(() => { ${setup} ${asserts ? `${call};` : `if (!${call}) throw 0;`} return input; })()`;
  };
  const call = method ? `input${method}()` : `${callee.shown}(${subject === 0 ? "" : "…, "}input)`;
  return { code, shown: "input", where: call };
}

/**
 * A sample has the type of a parameter's constraint, which a real consumer's argument would not have. These tell
 * whether a type got into the result that way: `usage` without any samples, and the samples on its way alone.
 */
export function controlsOf(usage: Usage): { bare: Usage; samples: Usage[] } {
  const before = usage.parent && controlsOf(usage.parent);
  const { sampled } = usage;
  return {
    bare: { ...usage, ...(before && { parent: before.bare }), code: sampled?.bare ?? usage.code },
    samples: [...(before?.samples ?? []), ...(sampled ? [{ ...usage, code: sampled.samples }] : [])],
  };
}

/** The consumer's line, as a message shows it. */
export const shownLine = ({ shown, where }: Usage): string =>
  `export const value = ${shown};${where === undefined ? "" : ` // with ${where}`}`;
