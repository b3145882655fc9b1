// Runs each `precompile()` call once, and gives each visit a fresh copy of its value.
import { serialize } from "../serialize/serialize.ts";
import type { SiteValue } from "../protocol.ts";
import { checkedSerializer, deserializerName, type SerializerModule } from "../serialize/serializers.ts";

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";

export class Sites {
  readonly #values = new Map<string, SiteValue | Promise<SiteValue>>();
  /** The values that another part of the build has given to sites. */
  readonly #preset = new Map<string, SiteValue>();
  readonly #unreported: [string, SiteValue][] = [];
  #serializers: SerializerModule[] = [];

  useSerializers(modules: [namespace: Record<string, unknown>, name: string][]): void {
    this.#serializers = modules.map(([namespace, name]) => checkedSerializer(namespace, name));
  }

  readonly #rebuild = ({ code, deserializers }: SiteValue): unknown =>
    new Function(...deserializers.map(deserializerName), `return (${code})`)(
      ...deserializers.map((index) => this.#serializers[index]!.deserialize),
    );

  preset(values: readonly [string, SiteValue][]): void {
    for (const [key, value] of values) this.#preset.set(key, value);
  }

  takeValues(): [string, SiteValue][] {
    return this.#unreported.splice(0);
  }

  nested(argument: unknown): unknown {
    return typeof argument === "function" ? argument() : argument;
  }

  /** A site with a preset value still runs, so that its reads are seen and later sites find its effects. */
  #keep(key: string, result: unknown, isPromise: boolean): SiteValue {
    const value = this.#preset.get(key) ?? { ...serialize(result, this.#serializers), isPromise };
    this.#unreported.push([key, value]);
    return value;
  }

  #remember(key: string, evaluate: () => [unknown]): SiteValue | Promise<SiteValue> {
    if (!this.#values.has(key)) {
      const result = this.nested(evaluate()[0]);
      const value = isThenable(result)
        ? Promise.resolve(result).then((resolved) => this.#keep(key, resolved, true))
        : this.#keep(key, result, false);
      this.#values.set(key, value);
    }
    return this.#values.get(key)!;
  }

  site(key: string, evaluate: () => [unknown]): [unknown] {
    const value = this.#remember(key, evaluate);
    return [value instanceof Promise ? value.then(this.#rebuild) : this.#rebuild(value)];
  }

  async awaitedSite(key: string, evaluate: () => Promise<[unknown]>): Promise<[unknown]> {
    const argument: [unknown] = this.#values.has(key) ? [undefined] : await evaluate();
    return this.site(key, () => argument);
  }

  /** Runs a site for the sake of its value alone. Gives a promise if that takes time. */
  settle(key: string, evaluate: () => [unknown] | Promise<[unknown]>): Promise<unknown> | undefined {
    const argument = this.#values.has(key) ? ([undefined] as [unknown]) : evaluate();
    const value =
      argument instanceof Promise
        ? argument.then((awaited) => this.#remember(key, () => awaited))
        : this.#remember(key, () => argument);
    return value instanceof Promise ? value : undefined;
  }

  forget(keys: readonly string[]): void {
    for (const key of keys) this.#values.delete(key);
  }
}
