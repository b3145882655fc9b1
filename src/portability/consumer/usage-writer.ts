// Writes the steps that a consumer might take from one value: call, construct, read and narrow.
// The checker only says which members and signatures there are. What each line gives is left to the compiler.
import {
  SYMBOL_FLAGS,
  type MemberShape,
  type SignatureShape,
  type TypeShape,
} from "../../compiler/shapes/type-shape.ts";
import { remembered } from "../../source/remembered.ts";
import {
  isCallable,
  isNamed,
  isNamespace,
  type ExportedUsages,
  type FollowedValue,
  type Receiver,
} from "./followed-value.ts";
import { SAMPLES, type SampleBound } from "./sampling.ts";
import { accessOf, callsOf, narrowingOf, type CallSite, type Usage } from "./usage-code.ts";

export interface UsageBounds {
  /** A call, a member or a method's call is one step. Awaiting, and taking an element, are free. */
  steps: number;
  /** For the entry points that share a program. */
  lines: number;
  /** Whether the functions in every result are exported, and not only those that a hook returns. */
  destructuresAll: boolean;
}

export interface UsageRequest {
  bounds: UsageBounds;
  /** Whether a file is the standard library's or a peer's, whose members the package does not answer for. */
  isOutOfScope(file: string): boolean;
  /** Collects the bounds that left something out. */
  reached: Set<SampleBound>;
}

/** It names every field, because thousands of copies by `...` are slow. */
const derived = (
  parent: Usage,
  code: Usage["code"],
  shown: string,
  cost: number,
  more?: Partial<Usage>,
): Usage => ({
  root: parent.root,
  parent,
  code,
  shown,
  where: more?.where ?? parent.where,
  steps: parent.steps + cost,
  members: more?.members ?? parent.members,
  isExported: more?.isExported ?? true,
  sampled: more?.sampled,
});

const NOT_EXPORTED = { isExported: false };

async function canBeCalled(type: TypeShape): Promise<boolean> {
  const lists = (await type.objects()).flatMap((object) => [object.calls(), object.constructs()]);
  return (await Promise.all(lists)).some((list) => list.length > 0);
}

export class UsageWriter {
  readonly #request: UsageRequest;
  /** For each type, and each class or interface, the entry points that it was followed for. */
  readonly #visits = { argument: new Map<unknown, number[]>(), given: new Map<unknown, number[]>() };

  constructor(request: UsageRequest) {
    this.#request = request;
  }

  /** The members of one type are followed once. Call this in a fixed order, so that the result never varies. */
  isFirstVisit({ object, symbol, value, signatures }: Receiver): boolean {
    const visits = this.#visits[value.role === "argument" ? "argument" : "given"];
    const { entry } = value.usage.root;
    const { isOutOfScope, reached } = this.#request;
    const visit = (key: unknown, most: number): boolean => {
      const entries = visits.get(key) ?? [];
      if (entries.filter((each) => each === entry).length >= most) {
        if (key !== object) reached.add("instances");
        return false;
      }
      if (new Set([...entries, entry]).size > SAMPLES.entries) {
        reached.add("entries");
        return false;
      }
      visits.set(key, [...entries, entry]);
      return true;
    };
    const isInstance = isNamed(symbol) && signatures[1].length === 0 && !isOutOfScope(symbol.file ?? "");
    return visit(object, 1) && (!isInstance || visit(`${symbol.name} ${symbol.file}`, SAMPLES.instances));
  }

  /** Whether to take `contents` out of a promise or a collection. That costs no step, but some types nest without end. */
  #unwraps(nesting: number, contents: readonly TypeShape[]): boolean {
    if (nesting < SAMPLES.nesting) return true;
    if (contents.some(({ isPrimitive }) => !isPrimitive)) this.#request.reached.add("nesting");
    return false;
  }

  /** How many steps are left. An argument needs one for its callback's parameter. */
  stepsLeft({ usage, role }: FollowedValue): number {
    return this.#request.bounds.steps - usage.steps - Number(role === "argument");
  }

  /** A result with no step left is only exported, so nothing more need be asked about its type. */
  isEnd(value: FollowedValue): boolean {
    return value.role === "result" && this.stepsLeft(value) <= 0;
  }

  async contentsOf(receiver: Receiver): Promise<FollowedValue[]> {
    const { value, object, symbol, isPart } = receiver;
    const { usage, role, around, nesting = 0 } = value;
    const inner = (
      code: Usage["code"],
      shown: string,
      shape: TypeShape,
      wrap: (text: string) => string,
    ): FollowedValue => ({
      usage: derived(usage, code, shown, 0, NOT_EXPORTED),
      shape: async () => shape,
      nesting: nesting + 1,
      role: role === "argument" ? role : "result",
      ...(around && { around: (text) => around(wrap(text)) }),
    });
    const element = (shape: TypeShape): FollowedValue =>
      inner(
        (name) => `__elementOf(${name})`,
        `${usage.shown}[…]`,
        shape,
        (text) => `[${text}]`,
      );
    if (isNamed(symbol) && this.#request.isOutOfScope(symbol.file ?? "")) {
      const content = (await object.typeArguments())[Number(symbol.name.endsWith("Map"))];
      if (!content || !this.#unwraps(nesting, [content])) return [];
      if (!symbol.name.startsWith("Promise")) return [element(content)];
      return [
        inner((name) => `__some<Awaited<typeof ${name}>>()`, `(await ${usage.shown})`, content, String),
      ];
    }
    const [members, indexed] = await Promise.all([object.members(), object.indexedTypes()]);
    const cost = isNamespace(symbol) && role === "member" && !isCallable(receiver) ? 0 : 1;
    // As in `export const { refetch } = useQuery()`. The methods of a class need their object.
    const isDestructured =
      role === "result" &&
      !(symbol && symbol.flags & SYMBOL_FLAGS.class) &&
      (this.#request.bounds.destructuresAll || /^use[A-Z]/.test(usage.root.name));
    const fromMember = (member: MemberShape): FollowedValue => {
      const access = accessOf(member.name);
      const code = (name: string): string =>
        (isPart ? `__having(${name}, ${JSON.stringify(member.name)})` : name) + access;
      const members = member.file === undefined ? usage.members : [...usage.members, member];
      const next = derived(usage, code, usage.shown + access, cost, { members, isExported: !around });
      return around
        ? {
            usage: next,
            shape: member.type,
            role,
            around: (text) => around(`{ ${member.name}: ${text} }`),
          }
        : { usage: next, shape: member.type, role: "member", isDestructured };
    };
    return [
      ...members
        .filter((member) => this.#isFollowed(member) && !value.siblings?.has(member.name))
        .map(fromMember),
      ...(this.#unwraps(nesting, indexed) ? indexed.map(element) : []),
    ];
  }

  /** The values to follow, and the usages that are only exported. */
  async callsOn(receiver: Receiver): Promise<(FollowedValue | ExportedUsages)[]> {
    const { value, isPart, signatures, symbol } = receiver;
    const cost = value.role === "member" && value.usage.parent ? 0 : 1;
    if (this.stepsLeft(value) + Number(value.role === "argument") < cost) return [];
    if (isNamed(symbol) && this.#request.isOutOfScope(symbol.file ?? "")) return [];
    const sites = signatures.flatMap((list, kind) =>
      list.map((signature, index): CallSite => {
        return { signature, index, count: list.length, constructs: kind === 1, isPart, callee: value.usage };
      }),
    );
    // A namespace's functions are as near as the entry point's.
    const steps = Math.max(value.usage.steps + cost, 1) - value.usage.steps;
    return (await Promise.all(sites.map((site) => this.#call(value, site, steps)))).flat();
  }

  async #call(
    { usage, role, around }: FollowedValue,
    site: CallSite,
    cost: number,
  ): Promise<(FollowedValue | ExportedUsages)[]> {
    const { signature } = site;
    const { results, followed, parameter, shown } = callsOf(site);
    const parameters = Array.from({ length: signature.parameterCount }, (_, index) => index);
    const listWith = (index: number, text: string): string => `${"…, ".repeat(Math.min(index, 1))}${text}`;
    if (role === "argument") {
      return parameters.map((index) => ({
        usage: derived(usage, parameter(index), "arg", 1, {
          where: around!(`(${listWith(index, "arg")}) => …`),
        }),
        shape: () => signature.parameter(index),
        role: "result",
      }));
    }
    const stepsLeft = this.#request.bounds.steps - usage.steps - cost;
    // With one step left, all that can be done with an argument is to take its callback's parameters.
    const [type, isCallback] = await Promise.all([
      signature.result(),
      stepsLeft === 1 ? this.#callbacksOf(signature) : undefined,
    ]);
    // A type guard returns a boolean, and an assertion nothing.
    const guard = type.isPrimitive && !site.constructs ? await signature.guard() : undefined;
    const next: (FollowedValue | ExportedUsages)[] = [
      { usages: results.map((call) => derived(usage, call.code, shown("…"), cost, call)), type },
    ];
    if (stepsLeft > 0) {
      const result = derived(usage, followed.code, shown("…"), cost, {
        sampled: followed.sampled,
        isExported: false,
      });
      next.push({ usage: result, shape: signature.result, role: "result" });
      for (const index of parameters.filter((each) => isCallback?.[each] ?? true)) {
        next.push({
          usage: derived(usage, parameter(index), usage.shown, cost, NOT_EXPORTED),
          shape: () => signature.parameter(index),
          role: "argument",
          around: (text) => shown(listWith(index, text)),
        });
      }
    }
    const narrowing = guard && narrowingOf(site, guard);
    return narrowing
      ? [
          ...next,
          {
            usages: [derived(usage, narrowing.code, narrowing.shown, cost, narrowing)],
            type: undefined,
          },
        ]
      : next;
  }

  readonly #canBeCalled = remembered(canBeCalled);

  /** For each parameter, whether it takes a function. */
  readonly #callbacksOf = remembered(({ parameterCount, parameter }: SignatureShape) =>
    Promise.all(
      Array.from({ length: parameterCount }, (_, index) => parameter(index).then(this.#canBeCalled)),
    ),
  );

  #isFollowed({ name, flags, file }: MemberShape): boolean {
    // Keys that are symbols, and #private names, cannot be written here.
    if (/^(?:__@|__#|#|\uFFFD)/.test(name) || flags & SYMBOL_FLAGS.prototype) return false;
    return file === undefined || !this.#request.isOutOfScope(file);
  }
}
