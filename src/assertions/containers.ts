// Built-in containers have generic methods, which cannot be taken apart. Their type arguments are
// compared in place of the members that they declare.
import type { Descend, Difference } from "./findings.ts";
import type { Identical, Relation } from "./identity.ts";
import type { ValuesByPart } from "./parts.ts";
import type { Via } from "./print.ts";
import type { ValuesExcept } from "./properties.ts";
import type { AsPlainFunction } from "./signatures.ts";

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
    : T extends IteratorObject<infer Value, infer Return, infer Next>
      ? Holding<"Iterator", IteratorObject<Value, Return, Next>, Iterated<Value, Return, Next>>
      : None;

type Iterated<Value, Return, Next> = { "<value>": Value; "<return>": Return; "<next>": Next };

/** Descends into the values of two objects that have the same keys. */
export type CompareContainers<A, B> = CompareAs<A, B, ContainerOf<A>, ContainerOf<B>>;

type CompareAs<A, B, InA extends Container, InB extends Container> =
  InA["name"] extends Exclude<InB["name"], "none">
    ? Contents<InA["contents"], InB["contents"]> | Additions<A, B, InA["type"], InB["type"]>
    : ValuesByPart<A, B>;

/** Names two different containers, which says more than the first key that one of them lacks. */
export type ContainerMismatch<A, B> = Contrast<ContainerOf<A>["name"], ContainerOf<B>["name"]>;

type Contrast<A extends string, B extends string> = A extends B | "none"
  ? never
  : B extends "none"
    ? never
    : Difference<`expected ${B}, got ${A}`>;

type Contents<A, B, Step = keyof A> = Step extends keyof A & keyof B & string
  ? Descend<A[Step], B[Step], Via<Step>>
  : never;

/** Whatever a subtype or an intersection adds to the container, or overrides in it. */
type Additions<A, B, BaseA, BaseB> = Identical<A, BaseA> | Identical<B, BaseB> extends true
  ? never
  : ValuesExcept<A, B, Inherited<A, BaseA> & Inherited<B, BaseB>>;

/** `number` is left out: as a skipped key it would cover every numeric property too. */
type Inherited<T, Base, Key = Exclude<keyof Base, number>> = Key extends keyof T & keyof Base
  ? IsInherited<T[Key], Base[Key]> extends true
    ? Key
    : never
  : never;

/** A member that mentions `this` is a new type in each subtype. If it is a plain function, the walk can take it. */
type IsInherited<Member, Original> =
  Relation<Member, Original> extends "same"
    ? true
    : AsPlainFunction<Member> extends false
      ? Identical<Member, Original>
      : false;
