// What generated code calls in place of `precompile`. A site runs once, and each visit gets a fresh copy.
import { serialize } from "../serialize/serialize.ts";
import type { SiteValue } from "../protocol.ts";

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";

const rebuild = ({ code }: SiteValue): unknown => new Function(`return (${code})`)();

export class Sites {
  readonly #values = new Map<string, SiteValue | Promise<SiteValue>>();
  /** Says which task is running, so that a failure is reported at the right call. */
  readonly task: (task: number) => void;

  constructor(onTask: (task: number) => void) {
    this.task = onTask;
  }

  nested(argument: unknown): unknown {
    return typeof argument === "function" ? argument() : argument;
  }

  #remember(key: string, evaluate: () => [unknown]): SiteValue | Promise<SiteValue> {
    if (!this.#values.has(key)) {
      const result = this.nested(evaluate()[0]);
      const value = isThenable(result)
        ? Promise.resolve(result).then((resolved) => ({ ...serialize(resolved), isPromise: true }))
        : { ...serialize(result), isPromise: false };
      this.#values.set(key, value);
    }
    return this.#values.get(key)!;
  }

  site(key: string, evaluate: () => [unknown]): [unknown] {
    const value = this.#remember(key, evaluate);
    return [value instanceof Promise ? value.then(rebuild) : rebuild(value)];
  }

  async awaitedSite(key: string, evaluate: () => Promise<[unknown]>): Promise<[unknown]> {
    const argument: [unknown] = this.#values.has(key) ? [undefined] : await evaluate();
    return this.site(key, () => argument);
  }

  /** Runs a site for the sake of its value alone. */
  async settle(key: string, evaluate: () => [unknown] | Promise<[unknown]>): Promise<void> {
    const argument: [unknown] = this.#values.has(key) ? [undefined] : await evaluate();
    await this.#remember(key, () => argument);
  }

  async valuesOf(keys: readonly string[]): Promise<SiteValue[]> {
    return Promise.all(keys.map(async (key) => this.#values.get(key)!));
  }

  forget(keys: readonly string[]): void {
    for (const key of keys) this.#values.delete(key);
  }
}
