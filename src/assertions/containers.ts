// Compares built-in containers by their type arguments, in place of the many members that they declare.
import type { Descend, Difference } from "./observations.ts";
import type { Identical, IsSame, ShareDeclaration } from "./identity.ts";
import type { ValuesByPart } from "./parts.ts";
import type { Via } from "./print.ts";
import type { ValuesExcept } from "./properties.ts";
import type { AreIdenticalFunctions } from "./signatures.ts";

export type MaybeContainer = { then: unknown } | { [Symbol.iterator]: unknown };

interface Container {
  name: string;
  type: unknown;
  /** Each type argument, under its step in a path. */
  contents: object;
}

interface Holding<Name, Type, Contents> {
  name: Name;
  type: Type;
  contents: Contents;
}

type ContainerOf<T> = T extends { then: unknown }
  ? PromiseOf<T>
  : T extends readonly unknown[]
    ? ArrayOf<T>
    : T extends { next: unknown }
      ? IteratorOf<T>
      : T extends { get: unknown }
        ? MapOf<T>
        : SetOf<T>;

type None = Holding<"none", unknown, {}>;

type PromiseOf<T> =
  T extends Promise<infer Value>
    ? Holding<"Promise", Promise<Value>, { "<resolved>": Value }>
    : T extends PromiseLike<infer Value>
      ? Holding<"PromiseLike", PromiseLike<Value>, { "<resolved>": Value }>
      : None;

type ArrayOf<T extends readonly unknown[]> = T extends unknown[]
  ? Holding<"Array", T[number][], { "[number]": T[number] }>
  : Holding<"ReadonlyArray", readonly T[number][], { "[number]": T[number] }>;

type MapOf<T> =
  T extends Map<infer Key, infer Value>
    ? Holding<"Map", Map<Key, Value>, { "<key>": Key; "<value>": Value }>
    : T extends ReadonlyMap<infer Key, infer Value>
      ? Holding<"ReadonlyMap", ReadonlyMap<Key, Value>, { "<key>": Key; "<value>": Value }>
      : None;

type SetOf<T> =
  T extends Set<infer Value>
    ? Holding<"Set", Set<Value>, { "<value>": Value }>
    : T extends ReadonlySet<infer Value>
      ? Holding<"ReadonlySet", ReadonlySet<Value>, { "<value>": Value }>
      : None;

type IteratorOf<T> =
  T extends Generator<infer Value, infer Return, infer Next>
    ? Holding<"Generator", Generator<Value, Return, Next>, Iterated<Value, Return, Next>>
    : T extends BuiltInIterator<infer Value, infer Return, infer Next>
      ? Holding<"Iterator", BuiltInIterator<Value, Return, Next>, Iterated<Value, Return, Next>>
      : None;

/**
 * Compilers before 5.6 lack `IteratorObject`, and take it for `any`.
 * @ts-ignore */
type IfDeclared<Value, Return, Next> = IteratorObject<Value, Return, Next>;
type BuiltInIterator<Value, Return, Next> = [IfDeclared<0, 0, 0>] extends [0]
  ? Generator<Value, Return, Next>
  : IfDeclared<Value, Return, Next>;

type Iterated<Value, Return, Next> = { "<value>": Value; "<return>": Return; "<next>": Next };

/** Descends into the values of two objects that have the same keys. */
export type CompareContainers<A, B> = CompareAs<A, B, ContainerOf<A>, ContainerOf<B>>;

type CompareAs<A, B, InA extends Container, InB extends Container> =
  InA["name"] extends Exclude<InB["name"], "none">
    ? Contents<InA["contents"], InB["contents"]> | Additions<A, B, InA["type"], InB["type"]>
    : ValuesByPart<A, B>;

/** Names the containers, which says more than the first key that one of the types lacks. */
export type ContainerMismatch<A, B> = Contrast<ContainerOf<A>["name"], ContainerOf<B>["name"]>;

type Contrast<A extends string, B extends string> = A extends B
  ? never
  : Difference<`expected ${NameOf<B>}, got ${NameOf<A>}${[A, B] extends [`Promise${string}`, "none"] ? " (is .resolves missing?)" : ""}`>;

type NameOf<Name> = Name extends "none" ? "an object" : Name;

type Contents<A, B, Step = keyof A> = Step extends keyof A & keyof B & string
  ? Descend<A[Step], B[Step], Via<Step>>
  : never;

/** Whatever a subtype or an intersection adds to the container, or overrides in it. */
type Additions<A, B, BaseA, BaseB> = Identical<A, BaseA> | Identical<B, BaseB> extends true
  ? never
  : ValuesExcept<A, B, Inherited<A, BaseA> & Inherited<B, BaseB>>;

/** `number` is left out: as a skipped key it would cover every numeric property too. */
type Inherited<T, Base, Key = Exclude<keyof Base, number>> = Key extends keyof T & keyof Base
  ? IsInherited<T[Key], Base[Key], Base> extends true
    ? Key
    : never
  : never;

/**
 * A member that mentions `this` is a new type in each subtype, so being the very same type is too much to
 * ask. An array's element type is known exactly, so there it is enough that `Array` declares the member.
 */
type IsInherited<Member, Original, Base> =
  IsSame<Member, Original> extends true
    ? true
    : Base extends readonly unknown[]
      ? ShareDeclaration<Member, Original> extends true
        ? IsSame<ThisParameterType<Member>, ThisParameterType<Original>>
        : false
      : AreIdenticalFunctions<Member, Original>;
