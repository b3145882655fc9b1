// Random types as trees, which print either merged or split into intersections.
import type { Random } from "../support/random.ts";

interface Property {
  name: string;
  readonly: boolean;
  optional: boolean;
  type: Tree;
}
export type Tree =
  | { kind: "leaf"; text: string }
  | { kind: "object"; properties: Property[]; call?: Tree; index?: Tree }
  | { kind: "wrapper"; template: string; type: Tree };

// No two of these are equal, with or without `undefined`, so swapping one always changes a type.
const leaves = [
  "string",
  "number",
  "boolean",
  "1",
  '"a"',
  "null",
  "any",
  "unknown",
  "never",
  "Date",
  "object",
  "{}",
  "Tone",
  "Safe",
  "(string & { brand: 1 })",
];
export const prelude = [
  "enum Tone { Low, High }",
  "declare class Safe { private key: 1 }",
  "interface Pair<T> { left: T; rest: Pair<T>[] }",
  "interface Chain<T> { batch(): Chain<T[]>; map<U>(change: (value: T) => U): Chain<U> }",
].join(" ");

// Nor does any of these absorb a change in the type that takes the place of `#`.
const wrappers = [
  "(#)[]",
  "(readonly (#)[])",
  "[0, #]",
  "[...0[], #]",
  "[0, ...(#)[]]",
  "Promise<#>",
  "Map<string, #>",
  "ReadonlySet<#>",
  "Pair<#>",
  "Record<string, #>",
  "({ tag: 1; value: # } | { tag: 2 } | null)",
  "({ value: # } | { readonly value: 0 })",
  "((input: #) => void)",
  "(() => #)",
  "((this: [#]) => void)",
  "((input: unknown) => input is [#])",
  "(new (input: #) => Date)",
  "(abstract new () => [#])",
  "{ (input: #): 0; (): 1 }",
];

/** Places that only the exact comparison sees into. */
const genericWrappers = [
  "(<T>(value: T, input: #) => T)",
  "(<T extends [#]>(value: T) => T)",
  "(<T = [#]>() => T)",
  "(<T>(value: T) => T & { extra: # })",
  "(<T>(value: T) => T extends 1 ? [#] : 0)",
  "(<T>(value: T) => { [Key in keyof T]: [#] })",
  "(<T>(value: T, visit: (this: [T, #]) => void) => void)",
  "{ get value(): 0; set value(next: 0 | [#]) }",
  "({ run(): void } & ThisType<#>)",
  "Chain<#>",
  "AsyncGenerator<#>",
];

export function randomTree(random: Random, depth: number, reach: "types" | "exact" = "types"): Tree {
  if (depth === 0) return { kind: "leaf", text: random.pick(leaves) };
  const child = () => randomTree(random, random.chance(0.5) ? depth - 1 : 0, reach);
  if (random.chance(0.4)) {
    const template = random.pick(reach === "exact" && random.chance(0.5) ? genericWrappers : wrappers);
    return { kind: "wrapper", template, type: randomTree(random, depth - 1, reach) };
  }
  const properties = ["a", "b", "c", "d"].slice(random.below(3)).map((name) => ({
    name,
    readonly: random.chance(0.25),
    optional: random.chance(0.25),
    type: child(),
  }));
  const call = random.chance(0.1) ? child() : undefined;
  return { kind: "object", properties, call, index: random.chance(0.1) ? child() : undefined };
}

/** With `random`, each object is dealt out among up to three parts, and a key may be in two of them. */
export function print(tree: Tree, random?: Random): string {
  if (tree.kind === "leaf") return tree.text;
  if (tree.kind === "wrapper") return tree.template.replace("#", () => print(tree.type, random));
  const members = tree.properties.map((property) => printProperty(property, random));
  if (tree.call) members.push(`(): ${print(tree.call, random)}`);
  if (tree.index) members.push(`[key: symbol]: ${print(tree.index, random)}`);
  if (!random) return `{ ${members.join("; ")} }`;
  const parts: string[][] = [[], [], []];
  for (const member of members) random.pick(parts).push(member);
  // The weaker copy of a key changes nothing: required wins over optional, and mutable over readonly.
  if (random.chance(0.3)) parts.push([`readonly ${random.pick(tree.properties).name}?: unknown`]);
  const written = parts.filter((part) => part.length > 0).map((part) => `{ ${part.join("; ")} }`);
  return `(${written.join(" & ")})`;
}

function printProperty({ name, readonly, optional, type }: Property, random?: Random) {
  return `${readonly ? "readonly " : ""}${name}${optional ? "?" : ""}: ${print(type, random)}`;
}

/** A copy with one leaf or one modifier changed. */
export function mutate(original: Tree, random: Random): Tree {
  const copy = structuredClone(original);
  random.pick(changesTo(copy, random))();
  return copy;
}

function changesTo(tree: Tree | undefined, random: Random): (() => void)[] {
  if (!tree) return [];
  if (tree.kind === "leaf")
    return [() => (tree.text = random.pick(leaves.filter((leaf) => leaf !== tree.text)))];
  if (tree.kind === "wrapper") return changesTo(tree.type, random);
  return [
    ...tree.properties.flatMap((property) => [
      () => (property.readonly = !property.readonly),
      () => (property.optional = !property.optional),
      ...changesTo(property.type, random),
    ]),
    ...changesTo(tree.call, random),
    ...changesTo(tree.index, random),
  ];
}
