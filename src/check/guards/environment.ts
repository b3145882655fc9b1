// Answers what one file asks about its environment: which globals exist, and what the bundler defines.
import type { GlobalKind } from "../../compiler/compiler.ts";
import type { Scopes } from "../../source/scopes.ts";
import { memberName, unwrap, type Node } from "../../source/syntax.ts";
import { globalIdentifier, globalObjectName } from "./global-access.ts";
import { ENVIRONMENT_GLOBALS } from "./mentions.ts";

export interface EnvironmentFacts {
  kindOf(name: string): GlobalKind;
  /** A global that is taken to be missing, whatever declares it. */
  absent: string | undefined;
  /** The value of one of the profile's symbols. */
  symbol(name: string): unknown;
}

/** The members that the usual `canUseDOM` and `isNode` go on to test, each with the global that implies it. */
const USUAL_MEMBERS = new Map<string, [implied: string, kind: GlobalKind]>([
  ["document.createElement", ["document", "function"]],
  ["process.env", ["Buffer", "object"]],
  ["process.versions", ["Buffer", "object"]],
  ["process.versions.node", ["Buffer", "string"]],
]);

/** The expressions that bundlers replace, each with the symbol that has its value. */
const BUNDLER_SYMBOLS = new Map([
  ...["SSR", "DEV", "PROD", "MODE"].map((name) => [`import.meta.env.${name}`, name] as const),
  ["import.meta.server", "SSR"],
  ["import.meta.client", "SSR"],
  ["process.env.NODE_ENV", "NODE_ENV"],
]);

export const isPresent = (kind: GlobalKind): boolean => kind !== "undefined" && kind !== "unknown";

export class Environment {
  readonly #scopes: Scopes;
  readonly #facts: EnvironmentFacts;

  constructor(scopes: Scopes, facts: EnvironmentFacts) {
    this.#scopes = scopes;
    this.#facts = facts;
  }

  /** What `typeof` gives for a global or a property of the global object. */
  kindOf(wrapped: Node): GlobalKind {
    const node = unwrap(wrapped);
    if (node.type === "MemberExpression") return this.kindOfMember(node.object, memberName(node));
    const name = globalIdentifier(node, this.#scopes);
    if (name === undefined) return "unknown";
    if (name === this.#facts.absent) return "undefined";
    const kind = name === "globalThis" ? "object" : this.#facts.kindOf(name);
    // The file's own `declare const` says nothing of the environment, which may or may not have it.
    return this.#scopes.bindingOf(node) && kind === "undefined" ? "unknown" : kind;
  }

  kindOfMember(object: Node, name: string | undefined): GlobalKind {
    if (name === undefined) return "unknown";
    const { kindOf, absent } = this.#facts;
    const owner = globalObjectName(object, this.#scopes);
    if (owner === undefined) {
      const usual = USUAL_MEMBERS.get(this.#pathOf(object, name));
      return usual && isPresent(kindOf(usual[0])) && isPresent(this.kindOf(object)) ? usual[1] : "unknown";
    }
    if (name === absent) return "undefined";
    const kind = kindOf(name);
    if (owner === "globalThis") return kind;
    // `"IntersectionObserver" in window` asks about the device, which the types do not describe.
    const tellsEnvironment = kind === "undefined" || ENVIRONMENT_GLOBALS.includes(name);
    return tellsEnvironment && isPresent(kindOf(owner)) ? kind : "unknown";
  }

  /** Whether an expression is a global, or a member of one, that cannot be falsy. */
  isTruthy(object: Node, member?: string): boolean {
    const node = unwrap(object);
    const kind = member === undefined ? this.kindOf(node) : this.kindOfMember(node, member);
    return (
      kind === "object" ||
      kind === "function" ||
      (this.#pathOf(node, member) === "process.versions.node" && isPresent(kind))
    );
  }

  /** The value of a member that is missing here, or that the bundler replaces. */
  valueOfMember(object: Node, name: string | undefined): { value: unknown } | undefined {
    if (this.kindOfMember(object, name) === "undefined") return { value: undefined };
    const path = name === undefined ? "" : this.#pathOf(object, name);
    const symbol = BUNDLER_SYMBOLS.get(path);
    const value = symbol === undefined ? undefined : this.#facts.symbol(symbol);
    if (value === undefined) return undefined;
    return { value: path === "import.meta.client" ? !value : value };
  }

  /** "process.env" for `globalThis.process.env`. It starts with "?" unless it starts at a global or `import.meta`. */
  #pathOf(wrapped: Node, member?: string): string {
    const node = unwrap(wrapped);
    if (member !== undefined)
      return globalObjectName(node, this.#scopes) ? member : `${this.#pathOf(node)}.${member}`;
    if (node.type === "MemberExpression") return this.#pathOf(node.object, memberName(node) ?? "?");
    if (node.type === "MetaProperty") return `${node.meta.name}.${node.property.name}`;
    return globalIdentifier(node, this.#scopes) ?? "?";
  }
}

/** The symbol behind `import.meta.env.SSR` or one of its kin in a text, for advice. */
export const bundlerSymbolsIn = (text: string): [expression: string, symbol: string][] =>
  [...BUNDLER_SYMBOLS].filter(([expression, symbol]) => symbol === "SSR" && text.includes(expression));
