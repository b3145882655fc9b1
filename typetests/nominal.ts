import { different, equal, type Frozen, type Merged, type Split } from "./support.ts";

export enum Tone {
  Low,
  High,
}
enum Size {
  Low,
  High,
}
enum Word {
  Hi = "hi",
}
enum Computed {
  A = "a".length,
}
declare namespace Other {
  export enum Tone {
    Low,
    High,
  }
}
declare const first: unique symbol;
declare const second: unique symbol;

equal<Tone, Tone.Low | Tone.High>();
equal<Tone | Split, Tone | Merged>();
equal<Word, Word.Hi>();
different<Tone, Size>();
different<Tone, Other.Tone>();
different<Tone.Low, Other.Tone.Low>();
different<Tone, number>();
different<Tone, 0 | 1>();
different<Tone.Low, 0>();
different<Tone.Low | Split, 0 | Merged>();
different<Word, "hi">();
different<Computed, number>();
different<{ [first]: 1 }, { [second]: 1 }>();
different<typeof first, symbol>();
different<typeof first, typeof second>();
equal<boolean, true | false>();
different<boolean, true>();
different<1, 1n>();
equal<`${"a" | "b"}!`, "a!" | "b!">();
different<`${number}`, string>();
different<`a${string}`, `a${any}`>();
different<Uppercase<string>, Lowercase<string>>();
different<String, string>();

// Brands
equal<string & Split, string & Merged>();
equal<Split & number, number & Merged>();
equal<Tone.Low & Split, Tone.Low & Merged>();
equal<Tone & Split, Tone & Merged>();
equal<boolean & Split, boolean & Merged>();
equal<`id-${string}` & Split, `id-${string}` & Merged>();
equal<"a" | (string & {}), (string & {}) | "a">();
different<string & {}, string>();
different<"a" | (string & {}), string>();
different<string & Split, Merged>();
different<string & Split, number & Merged>();
different<string & Split, String & Merged>();
different<string & Split, string & Frozen>();
different<"a" & Split, string & Merged>();
different<Tone.Low & Split, 0 & Merged>();
different<Tone.Low & Split, Other.Tone.Low & Merged>();
different<Computed & Split, number & Merged>();
different<number & { unit?: "kg" }, number>();
different<number & { unit?: "kg" }, number & { unit?: "kg"; scale?: 1 }>();
different<void & Split, Merged>();
equal<void & Split, void & Merged>();

// Classes
declare class Safe {
  private key: number;
  open: boolean;
}
declare class Vault {
  private key: number;
  open: boolean;
}
declare class Shielded {
  protected key: number;
  open: boolean;
}
declare class Reshielded extends Shielded {
  protected key: number;
}
class Hard {
  #key = 0;
  open = this.#key;
}
class Harder {
  #key = 0;
  open = this.#key;
}
class HardCell<T> {
  #held?: T;
  has() {
    return this.#held !== undefined;
  }
}
declare class Plain {
  a: 1;
  b: 2;
}
declare class Both<T, U> {
  private hidden: U;
  shown: T;
}
interface Extended extends Safe {
  extra: 1;
}
interface HardExtended extends Hard {
  extra: 1;
}

equal<Plain, Split>();
equal<Safe & Split, Safe & Merged>();
equal<Safe & { extra: 1 }, Extended>();
equal<Hard & Split, Hard & Merged>();
equal<Hard & { extra: 1 }, HardExtended>();
equal<Both<Split, 1>, Both<Merged, 1>>();
different<Safe, Vault>();
different<Safe & Split, Vault & Merged>();
different<Safe, { open: boolean }>();
different<Safe, { key: number; open: boolean }>();
different<Safe, Shielded>();
different<Shielded, Reshielded>();
different<Hard, Harder>();
different<Hard, { open: number }>();
different<HardCell<Merged>, HardCell<Frozen>>();
different<HardCell<any> & Split, HardCell<1> & Merged>();
different<Both<Split, Merged>, Both<Merged, Frozen>>();
different<Both<Split, any>, Both<Merged, 1>>();

// Type arguments that no member shows
interface Phantom<in out _T> {
  tag: 1;
}
equal<Phantom<1> & Split, Phantom<1> & Merged>();
different<Phantom<1>, Phantom<2>>();
different<Phantom<1>, Phantom<any>>();
different<Phantom<Merged>, Phantom<Frozen>>();
different<Phantom<1> & Split, Phantom<2> & Split>();
different<Phantom<1> & Split, Phantom<any> & Split>();
different<{ p: Phantom<1>; q: Split }, { p: Phantom<any>; q: Merged }>();

// Large types of the platform
interface Widget extends HTMLElement {
  extra: 1;
}
interface Emitter {
  on<Name extends string>(name: Name): this;
}
equal<HTMLElement & { extra: 1 }, Widget>();
equal<Date & Split, Date & Merged>();
equal<Emitter & Split, Emitter & Merged>();
different<Emitter & Split, Emitter & Frozen>();
different<HTMLElement & { extra?: 1 }, HTMLElement>();
different<Uint8Array, Uint8ClampedArray>();
different<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBufferLike>>(); // since 5.7
different<Error, Error & { code?: string }>();

// An optional private member does not stand in the way of assignment.
declare class Maybe<T> {
  private held?: T;
  open: 1;
}
equal<Maybe<Split>, Maybe<Merged>>();
different<Maybe<Split>, Maybe<Frozen>>();
different<Maybe<1>, { open: 1 }>();
different<Maybe<1> & Split, { open: 1 } & Merged>();
declare class Indexed<T> {
  private held: T;
  [key: string]: unknown;
}
declare class Stack<T> extends Array<1> {
  private held?: T;
}
declare class Lazy<T> extends Promise<1> {
  private held?: T;
}
different<Indexed<Merged>, Indexed<Frozen>>();
different<Stack<Merged>, Stack<Frozen>>();
different<Stack<1>, 1[]>();
different<Lazy<Merged>, Lazy<Frozen>>();
different<Lazy<1>, Promise<1>>();
