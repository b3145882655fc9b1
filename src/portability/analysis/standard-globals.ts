// The global names in the compiler's lib files. They are read as text: parsing the DOM's would take ten times as long.
import fs from "node:fs";
import path from "node:path";
import { libFolderOf, type Installation } from "../../compiler/installation.ts";
import { TypefoldError } from "../../source/errors.ts";
import { remembered } from "../../source/remembered.ts";
import { isFile } from "../../source/text-file.ts";
import { reachableFrom } from "./reach.ts";

/** Built into the compiler, or so common that many packages need no lib file read at all. */
const CERTAIN = new Set(
  `globalThis undefined arguments intrinsic Array ArrayLike AsyncGenerator AsyncIterable AsyncIterator Generator
   IterableIterator Iterator IteratorResult ReadonlyMap ReadonlySet WeakMap WeakSet Awaited Date Error Exclude Extract Function
   Iterable Map NonNullable Object Omit Parameters Partial Pick Promise PromiseLike Readonly ReadonlyArray Record RegExp
   Required ReturnType Set Symbol Uint8Array`.split(/\s+/),
);

/** What every consumer is taken to have, the likeliest first. */
const DEFAULT_LIBS = ["es5", "dom", "esnext", "dom.iterable", "dom.asynciterable"];

const DECLARATION =
  /\n(?:declare )?(?:abstract )?(?:interface|type|var|let|const|function|class|namespace) ([\w$]+)/g;
/** A lib that is a module has its globals one level in. */
const NESTED_DECLARATION = new RegExp(DECLARATION.source.replace("\\n", "\\n {4}"), "g");

const captures = (text: string, pattern: RegExp): string[] =>
  Array.from(text.matchAll(pattern), (match) => match[1]!);

/** References stand before the first declaration. */
const referencedLibs = (text: string): string[] =>
  captures(text.slice(0, text.search(/\n(?:declare|interface) |$/)), /<reference lib="(.*?)"/g);

const declaredNames = (text: string): string[] =>
  captures(text, text.includes("\ndeclare global") ? NESTED_DECLARATION : DECLARATION);

export class StandardGlobals {
  readonly #typescript: Installation | undefined;

  constructor(typescript: Installation | undefined) {
    this.#typescript = typescript;
  }

  /** Whether ECMAScript or the DOM declares `name`. */
  has(name: string): boolean {
    return CERTAIN.has(name) || DEFAULT_LIBS.some((lib) => this.libHas(lib, name));
  }

  libHas(lib: string, name: string): boolean {
    return this.#namesIn(lib.toLowerCase()).has(name);
  }

  readonly #libFolder = remembered((): string => {
    if (this.#typescript) return libFolderOf(this.#typescript);
    throw new TypefoldError(
      "TypeScript is not installed, and its lib files are needed to tell which globals are standard. Install it: npm install --save-dev typescript",
    );
  });

  readonly #text = remembered((lib: string): string => {
    const file = path.join(this.#libFolder(undefined), `lib.${lib}.d.ts`);
    // The names are ASCII, so the comments need no decoding.
    return /^[\w.]+$/.test(lib) && isFile(file) ? fs.readFileSync(file, "latin1") : "";
  });

  readonly #namesIn = remembered((start: string): Set<string> => {
    const libs = reachableFrom([start], (lib) => referencedLibs(this.#text(lib)));
    return new Set([...libs.keys()].flatMap((lib) => declaredNames(this.#text(lib))));
  });
}
