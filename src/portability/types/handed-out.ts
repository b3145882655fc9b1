// The values that a consumer can get from an export: by calling, reading, awaiting, or passing a callback.
import { walk, type Node } from "../../source/syntax.ts";
import {
  alternativesOf,
  lazy,
  type Context,
  type Lazy,
  type Mention,
  type Signature,
  type Type,
  type Types,
} from "./model.ts";
import { parameterOf } from "./shapes.ts";

type Place = Pick<Mention, "file" | "offset">;

/** A consumer's code. `inner` is the value, and `outer` puts it inside any callbacks. */
interface Usage {
  inner: string;
  outer: (inner: string) => string;
  ownPlace?: Place | undefined;
}

export interface HandedOut {
  type: Type;
  /** For example `connect().socket`. */
  expression(): string;
  /** It was read from an export or a property, and no call gave it. */
  isMember: boolean;
  /** The last type name on the way to it that stands in the package's own files. */
  ownPlace: Place | undefined;
}

interface Step {
  type: Type;
  usage: Usage;
  isMember: boolean;
}

/** Generic types can go on wrapping each other without end. */
const MAX_INSTANTIATIONS = 24;
/** How far into an options object callbacks are looked for. */
const MAX_OPTION_DEPTH = 2;

const isPlainName = (name: string): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name);
const accessTo = (name: string): string =>
  isPlainName(name) ? `.${name}` : name.startsWith("[") ? name : `[${JSON.stringify(name)}]`;
const asOperand = (code: string): string => (code.startsWith("await ") ? `(${code})` : code);

const mentionOf = (type: Type): Mention | undefined =>
  type.alias?.mention ?? ("mention" in type ? type.mention : undefined);

function mentionsName(nodes: readonly Node[], name: string): boolean {
  let found = false;
  for (const node of nodes)
    walk(node, (each) => !(found ||= each.type === "Identifier" && each.name === name));
  return found;
}

/** Each value is visited once, however many exports lead to it. */
export class Explorer {
  readonly #types: Types;
  readonly #isOwn: (file: string) => boolean;
  readonly #ids = new Map<object, number>();
  readonly #seen = new Map<string, Set<string>>();
  #queue: Step[] = [];

  constructor(types: Types, isOwn: (file: string) => boolean) {
    this.#types = types;
    this.#isOwn = isOwn;
  }

  /** The nearest values come first. */
  *explore(roots: ReadonlyMap<string, Type>): Generator<HandedOut> {
    this.#queue = [...roots].map(([inner, type]) => ({
      type,
      usage: { inner, outer: (code) => code },
      isMember: true,
    }));
    for (const { type, usage, isMember } of this.#queue) {
      yield { type, isMember, ownPlace: usage.ownPlace, expression: () => usage.outer(usage.inner) };
      for (const part of alternativesOf(type)) {
        const ownPlace =
          [mentionOf(part), mentionOf(type)].find((each) => each && this.#isOwn(each.file)) ?? usage.ownPlace;
        if (this.#isNew(part, "out")) this.#use(part, { ...usage, ownPlace });
      }
    }
  }

  #keyOf(type: Type, depth: number): string {
    const origin = mentionOf(type)?.declared ?? (type.kind === "anonymous" ? type.nodes[0] : undefined);
    if (origin && !this.#ids.has(origin)) this.#ids.set(origin, this.#ids.size);
    const head = `${type.kind}${origin ? this.#ids.get(origin) : "name" in type ? type.name : ""}`;
    if (depth === 0) return head;
    const lazyParts =
      "args" in type ? type.args : type.kind === "anonymous" ? [...type.context.variables.values()] : [];
    const parts = "parts" in type && type.kind !== "deferred" ? type.parts : lazyParts.map((part) => part());
    return `${head}<${parts.map((part) => this.#keyOf(part, depth - 1)).join()}>`;
  }

  #isNew(type: Type, direction: string): boolean {
    if (/^(?:opaque|chosen|deferred|literal)$/.test(type.kind)) return false;
    // An alias of a union does not tell its members apart, so only the form counts.
    const bare = { ...type, alias: undefined };
    const isOwnForm = type.kind === "global" || type.kind === "intersection";
    const family = direction + this.#keyOf(bare, isOwnForm ? 3 : 0);
    const members = this.#seen.get(family) ?? new Set();
    const key = isOwnForm ? "" : this.#keyOf(bare, 2);
    if (members.has(key) || members.size >= MAX_INSTANTIATIONS) return false;
    this.#seen.set(family, members.add(key));
    return true;
  }

  #push(type: Type, usage: Usage, inner: string, isMember = false): void {
    if (type.kind !== "opaque" && type.kind !== "chosen")
      this.#queue.push({ type, usage: { ...usage, inner }, isMember });
  }

  #use(type: Type, usage: Usage): void {
    const operand = asOperand(usage.inner);
    if (type.kind === "global" && /^Promise(?:Like)?$/.test(type.name) && type.args[0]) {
      this.#push(type.args[0](), usage, `await ${usage.inner}`);
    }
    const { properties, elements, calls, constructs } = this.#types.shapeOf(type);
    for (const [name, property] of properties) this.#push(property(), usage, operand + accessTo(name), true);
    for (const element of elements) this.#push(element(), usage, `${operand}[i]`, true);
    for (const signature of calls) this.#call(signature, usage, operand);
    for (const signature of constructs)
      this.#call(signature, usage, operand.includes("(") ? `new (${usage.inner})` : `new ${operand}`);
  }

  /** The consumer's arguments choose a type parameter. One that no argument mentions falls back. */
  #bind({ typeParameters, parameters, context }: Signature): Context {
    if (typeParameters.length === 0) return context;
    const variables = new Map(context.variables);
    const bound = { ...context, variables };
    for (const { name, constraint, default: fallback } of typeParameters) {
      const limit: Lazy = lazy(() => this.#types.evaluate(constraint, bound));
      const choose = (): Type =>
        mentionsName(parameters, name.name) || !(fallback ?? constraint)
          ? { kind: "chosen", constraint: limit }
          : this.#types.evaluate(fallback ?? constraint, bound);
      variables.set(name.name, lazy(choose));
    }
    return bound;
  }

  #call(signature: Signature, usage: Usage, callee: string): void {
    const context = this.#bind(signature);
    this.#push(signature.result(context), usage, `${callee}()`);
    for (const { name, annotation } of signature.parameters.map(parameterOf)) {
      const outer = (argument: string): string => usage.outer(`${callee}(${argument})`);
      if (name !== "this") this.#supply(this.#types.evaluate(annotation, context), outer, 0);
    }
  }

  /** Finds the callbacks in a value that the consumer passes in. Their parameters are handed out. */
  #supply(given: Type, outer: Usage["outer"], depth: number): void {
    for (const type of alternativesOf(given.kind === "chosen" ? (given.constraint?.() ?? given) : given)) {
      // A consumer does not write an instance of the package's class by hand.
      const isClass =
        "mention" in type &&
        type.mention.declared.declarations.some((node) => node.type === "ClassDeclaration");
      if (isClass || !this.#isNew(type, `in${depth}`)) continue;
      const { properties, elements, calls } = this.#types.shapeOf(type);
      for (const signature of calls) {
        const open = signature.typeParameters.map(
          ({ name }) => [name.name, (): Type => ({ kind: "opaque" })] as const,
        );
        const context = {
          ...signature.context,
          variables: new Map([...signature.context.variables, ...open]),
        };
        for (const { name, annotation, isRest } of signature.parameters.map(parameterOf)) {
          const inside = (body: string): string => outer(`(${isRest ? "..." : ""}${name}) => ${body}`);
          if (name !== "this")
            this.#push(this.#types.evaluate(annotation, context), { inner: name, outer: inside }, name);
        }
      }
      if (depth >= MAX_OPTION_DEPTH) continue;
      for (const element of elements) this.#supply(element(), (code) => outer(`[${code}]`), depth + 1);
      for (const [name, property] of properties)
        this.#supply(property(), (code) => outer(`{ ${name}: ${code} }`), depth + 1);
    }
  }
}
