// Compares two object types, either of which may be an intersection.
import type { CompareContainers, ContainerMismatch, MaybeContainer } from "./containers.ts";
import type { Descend, Difference, Here, Mismatch } from "./observations.ts";
import type { Identical, OwnParts, Two } from "./identity.ts";
import type { CompareLists, IsBareList, AnyList } from "./lists.ts";
import type { Joined } from "./overloads.ts";
import type { RestTuples, ThisMarkers, UnusedArguments, ValuesByPart } from "./parts.ts";
import type { Via } from "./print.ts";
import type { Blank, Or, ShapeDifference } from "./properties.ts";
import type { Reading } from "./readings.ts";
import type { AsPlainFunction, CompareReadings, CompareSignatures } from "./signatures.ts";

/** Lists, functions and records take a short way. */
export type CompareObjects<A, B> = A extends AnyList
  ? IsBareList<A> | IsBareList<B> extends true
    ? CompareLists<A, Extract<B, AnyList>>
    : CompareInFull<A, B>
  : A extends Function
    ? CompareFunctions<A, B, AsPlainFunction<A>, AsPlainFunction<B>>
    : AreLikeRecords<A, B> extends true
      ? Contents<A, B> | ThisMarkers<A, B>
      : CompareInFull<A, B>;

/** Whether both have only public properties, and the same ones. */
type AreLikeRecords<A, B> = Identical<Two<Skeleton<A>, Skeleton<B>>, Two<Blank<B>, Blank<A>>>;

/** `Blank<T>`, plus any signatures and private members. A brand, or `object & X`, has none. */
type Skeleton<T> = T & void extends never ? unknown : Joined<Blank<T>, T & object>;

type Contents<A, B> = A extends MaybeContainer ? CompareContainers<A, B> : ValuesByPart<A, B>;

type CompareFunctions<A, B, ReadA, ReadB> = ReadA extends Reading
  ? ReadB extends Reading
    ? CompareReadings<ReadA, ReadB> | UnusedArguments<A, B>
    : CompareInFull<A, B>
  : CompareInFull<A, B>;

type CompareInFull<A, B> =
  KindOf<A> extends KindOf<B>
    ? true extends CancelsVoid<OwnParts<A, B>> | CancelsVoid<OwnParts<B, A>>
      ? UnmergeableParts<A, B>
      : Identical<Blank<A>, Blank<B>> extends true
        ? | Contents<A, B>
          | ThisMarkers<A, B>
          | Descend<Private<A>, Private<B>, Here>
          | Descend<Unnamed<A>, Unnamed<B>, Via<"(private)">>
          | CompareSignatures<A, B, Cover<A>, Identical<Unnamed<A>, Unnamed<B>>>
          | RestTuples<A, B>
        : Or<ContainerMismatch<A, B>, ShapeDifference<A, B>>
    : Mismatch<A, B>;

type Primitive = string | number | bigint | boolean | symbol | void;

type KindOf<T> = T extends Primitive
  ? "branded"
  : T extends AnyList
    ? "list"
    : T extends Function
      ? "function"
      : "object";

/** One side has a primitive or `object` among its parts, and the other has not the same one. */
type UnmergeableParts<A, B> = A extends Primitive
  ? Mismatch<A, B>
  : Difference<`the type \`object\` in ${CancelsVoid<A> extends true ? "actual" : "expected"} only`>;

/** Whether a primitive, or `object`, is among the parts of `T`. */
type CancelsVoid<T> = T & void extends never ? true : false;

type Copy<T> = { [Key in keyof T]: T[Key] };

/** Inferring the source of a mapped type copies every property, and before 7.1 forgets which were private. */
type Revealed<T> = T extends Copy<infer All> | {} ? All : never;

/** The `private` and `protected` members. That they come from one class is left to assignability. */
type Private<T, All = Revealed<T>> = T extends AnyList
  ? {}
  : { [Key in keyof All as Key extends keyof T ? never : Key]: All[Key] };

/** Every key that `Contents` and `Private` compare, with no value. */
type Cover<T> = { [Key in keyof T as Key]: never } & Blank<Private<T>>;

/** The union of the types of the members that `Private` does not show. This inference sees them all. */
type Unnamed<T> = AllValues<T extends object ? Joined<Cover<T>, T> : never>;

type AllValues<T> = T extends { [Key in infer _Keys extends PropertyKey]: infer Value } | {} ? Value : never;
