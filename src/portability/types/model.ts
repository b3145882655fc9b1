// Types as far as syntax shows them. README.md in this folder explains the approach.
import type { ModuleBlock, Declared } from "../../modules/module-table.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";

/** Types refer to themselves, so their parts are worked out on first use. */
export type Lazy = () => Type;

/** Where an annotation stands, and what its type parameters mean there. */
export interface Context {
  block: ModuleBlock;
  variables: ReadonlyMap<string, Lazy>;
}

/** A declaration, as one annotation mentions it. */
export interface Mention {
  declared: Declared;
  file: string;
  offset: number;
}

export interface Alias {
  /** Absent for a global alias, such as `Partial`. */
  mention?: Mention;
  args: Lazy[];
  /** Like `Partial<T>`, it keeps its name when another alias is defined as it. */
  sticks?: boolean;
}

type Form =
  /** A primitive, or a type that cannot be worked out. */
  | { kind: "opaque"; absorbs?: boolean }
  /** The consumer decides what it is. */
  | { kind: "chosen" }
  /** A type parameter that is still open, or a type that waits for one. */
  | { kind: "deferred"; parts: Lazy[] }
  | { kind: "literal"; value: string }
  /** An instance of a class, an interface or an enum. */
  | { kind: "instance"; mention: Mention; args: Lazy[] }
  /** `typeof` a class, function, enum, namespace or module. */
  | { kind: "static"; mention: Mention }
  /** `Promise<T>`, `T[]` and the like. */
  | { kind: "global"; name: string; args: Lazy[] }
  /** An object, function or mapped type, or a method's overloads. */
  | { kind: "anonymous"; nodes: Node[]; context: Context }
  /** "either": one of the parts, depending on the consumer's arguments. */
  | { kind: "union" | "intersection" | "either"; parts: Type[] };

export type Type = Form & { alias?: Alias | undefined };
export type TypeOf<Kind extends Type["kind"]> = Type & { kind: Kind };

export type SignatureNode = NodeOf<
  | "TSFunctionType"
  | "TSConstructorType"
  | "TSMethodSignature"
  | "TSCallSignatureDeclaration"
  | "TSConstructSignatureDeclaration"
  | "TSDeclareFunction"
  | "TSEmptyBodyFunctionExpression"
  | "FunctionDeclaration"
  | "FunctionExpression"
>;

export interface Signature {
  typeParameters: NodeOf<"TSTypeParameter">[];
  parameters: Node[];
  context: Context;
  result(context: Context): Type;
}

export interface Shape {
  properties: Map<string, Lazy>;
  /** The types of index signatures. */
  elements: Lazy[];
  calls: Signature[];
  constructs: Signature[];
  hasPrivateMembers: boolean;
}

export const OPAQUE: Type = { kind: "opaque" };
export const CHOSEN: Type = { kind: "chosen" };
const OPEN: Type = { kind: "deferred", parts: [] };

// The meanings of a type parameter that has no argument.
export const UNKNOWABLE: Lazy = () => OPAQUE;
export const ANY_CHOICE: Lazy = () => CHOSEN;
export const STILL_OPEN: Lazy = () => OPEN;

/** A type that needs itself in order to be worked out is opaque. */
export function lazy(compute: () => Type): Lazy {
  let type: Type | undefined;
  return () => {
    if (!type) {
      type = OPAQUE;
      type = compute();
    }
    return type;
  };
}

export const withVariables = (context: Context, added: Iterable<readonly [string, Lazy]>): Context => ({
  block: context.block,
  variables: new Map([...context.variables, ...added]),
});

/** The context inside a signature, with each of its own type parameters meaning `meaning`. */
export const withOpenParameters = ({ context, typeParameters }: Signature, meaning: Lazy): Context =>
  typeParameters.length > 0
    ? withVariables(
        context,
        typeParameters.map(({ name }) => [name.name, meaning]),
      )
    : context;

export const homeContext = (declared: Declared): Context => ({
  block: declared.home ?? declared.bodies[0]!,
  variables: new Map(),
});

export const typeParametersOf = (node: Node): NodeOf<"TSTypeParameter">[] =>
  "typeParameters" in node ? (node.typeParameters?.params ?? []) : [];

export const oneOf = (kind: "union" | "either", parts: Type[]): Type =>
  parts.length > 1 ? { kind, parts } : (parts[0] ?? OPAQUE);

const flattened = new WeakMap<Type, Type[]>();

/** The members of a union, or the type itself. */
export function alternativesOf(type: Type): Type[] {
  if (type.kind !== "union" && type.kind !== "either") return [type];
  if (!flattened.has(type)) flattened.set(type, [...new Set(type.parts.flatMap(alternativesOf))]);
  return flattened.get(type)!;
}

/** What the parts of the evaluation ask of each other. */
export interface Types {
  evaluate(annotation: Node | null | undefined, context: Context): Type;
  later(annotation: Node | null | undefined, context: Context): Lazy;
  /** The type names in an annotation or a parameter. */
  namesIn(node: Node): ReadonlySet<string>;
  /** The type of a variable, function, class, enum, namespace or module. */
  valueOf(mention: Mention): Type;
  /** The declarations behind a dotted name. Undefined for a global. */
  lookUp(path: readonly string[], block: ModuleBlock): Declared[] | undefined;
  /** The values that a namespace or a module exports. */
  valuesIn(owner: Declared): Map<string, Declared>;
  shapeOf(type: Type): Shape;
  /** The declaration or annotation that it is an instantiation of. */
  originOf(type: Type): object;
}

/** Binds a declaration's type parameters to `args`, and the rest to their defaults. */
export function instantiate(types: Types, declared: Declared, node: Node, args: readonly Lazy[]): Context {
  const variables = new Map<string, Lazy>();
  const context = { ...homeContext(declared), variables };
  typeParametersOf(node).forEach((parameter, index) => {
    variables.set(parameter.name.name, args[index] ?? types.later(parameter.default, context));
  });
  return context;
}
