// A build's symbols with one file's `#define` and `#undef` laid over them, at any offset of that file.
import type { SymbolValue } from "../../config/options.ts";
import type { Symbols } from "../../config/settings.ts";
import { countBefore } from "../../source/edits.ts";

interface SymbolChange {
  offset: number;
  value: SymbolValue | undefined;
}

/** It keeps the changes and no copy of the table, since a file may hold thousands. */
export class FileSymbols {
  readonly #base: Symbols;
  readonly #changes = new Map<string, SymbolChange[]>();

  constructor(base: Symbols) {
    this.#base = base;
  }

  /** Changes come in source order. */
  set(name: string, value: SymbolValue | undefined, offset: number): void {
    if (!this.#changes.get(name)?.push({ offset, value })) this.#changes.set(name, [{ offset, value }]);
  }

  at(offset: number): Symbols {
    if (this.#changes.size === 0) return this.#base;
    const base = this.#base.values;
    const latest = (name: string): SymbolChange | undefined => {
      const changes = this.#changes.get(name) ?? [];
      return changes[countBefore(changes, (change) => change.offset < offset) - 1];
    };
    const has = (name: string): boolean => base.has(name) || latest(name) !== undefined;
    const get = (name: string): SymbolValue | undefined => (latest(name) ?? { value: base.get(name) }).value;
    const keys = (): string[] => [...new Set([...base.keys(), ...this.#changes.keys()])].filter(has);
    const entries = (): [string, SymbolValue | undefined][] => keys().map((name) => [name, get(name)]);
    return { ...this.#base, values: { has, get, keys, [Symbol.iterator]: () => entries().values() } };
  }
}
