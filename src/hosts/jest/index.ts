// A Jest transformer that folds a file, and hands the result to the transformer that compiles it.
import { createHash } from "node:crypto";
import type { PluginOptions } from "../../config/options.ts";
import { checkedPluginOptions } from "../../config/validate.ts";
import { TypefoldError } from "../../source/errors.ts";
import { FileStamps } from "../../transform/file-stamps.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import type { TransformResult } from "../../transform/transformer-types.ts";
import { withInlineMap } from "../inline-map.ts";
import { SyncTransformer } from "../sync-transformer.ts";
import { mapToOriginal } from "./source-maps.ts";
import {
  loadWrapped,
  type JestOutput,
  type JestTransformer,
  type JestTransformOptions,
} from "./wrapped-transformer.ts";

export interface JestOptions extends PluginOptions {
  /** The transformer that compiles the folded text, alone or with its options. The default is "babel-jest". */
  transformer?: string | [name: string, options: unknown];
}

const NAME = "typefold/jest";
const GENERATION = "typefoldGeneration";

/** Jest makes a transformer for each test file, but a thread and its build-time state should serve them all. */
const folders = new Map<string, SyncTransformer>();
let [inputs, generation] = [new FileStamps(), 0];

/**
 * Jest also keeps results in memory, by the file's date, and `--watch --runInBand` keeps them between runs.
 * It starts afresh when the configuration's JSON changes, which this property makes it do once an input has.
 */
function expireMemoryCache(options: JestOptions): void {
  if (GENERATION in options || !process.argv.some((argument) => argument.startsWith("--watch"))) return;
  const get = (): number | undefined => {
    if (inputs.haveChanged()) [inputs, generation] = [new FileStamps(), generation + 1];
    return generation || undefined;
  };
  Reflect.defineProperty(options, GENERATION, { enumerable: true, get });
}

function folderFor(options: PluginOptions, root: string): SyncTransformer {
  const key = JSON.stringify([options, root], (_, value: unknown) =>
    value === undefined || value instanceof RegExp ? [String(value)] : value,
  );
  const setup = {
    name: NAME,
    root,
    symbols: modeSymbols(process.env["NODE_ENV"] || undefined),
    isRuntime: true,
  };
  if (!folders.has(key)) folders.set(key, new SyncTransformer(options, setup));
  return folders.get(key)!;
}

/** What the wrapped transformer is asked. */
interface Request {
  wrapped: JestTransformer;
  args: [text: string, file: string, options: JestTransformOptions];
  folded: TransformResult | undefined;
}

/** The folded text stands for the symbols and for all that build-time code read, so a key cannot be stale. */
function keyOf(
  wrappedKey: string | undefined,
  source: string,
  { args: [text, file, options] }: Request,
): string {
  const { configString, instrument, supportsStaticESM } = options;
  const parts = [wrappedKey ?? [configString, instrument, supportsStaticESM], file, source, text];
  return createHash("sha1").update(JSON.stringify(parts)).digest("hex");
}

/** The transformers that instrument code, Babel and SWC, follow an inline map themselves. */
const finish = (output: JestOutput, { wrapped, folded }: Request): JestOutput =>
  folded?.map && !wrapped.canInstrument ? mapToOriginal(output, folded.map) : output;

export function jestTransformer(given: JestOptions = {}): JestTransformer {
  const {
    transformer = "babel-jest",
    [GENERATION]: _,
    ...rest
  } = given as JestOptions & { [GENERATION]?: number };
  const options = checkedPluginOptions(rest);
  const [name, transformerConfig = {}] = [transformer].flat();
  if (typeof name !== "string")
    throw new TypefoldError(`${NAME}: "transformer" must be a name such as "ts-jest", or [name, options].`);
  expireMemoryCache(given);
  let wrapped: JestTransformer | undefined;
  /** Jest asks for the key and then for the code, and both must come from one result. */
  const keyed = new Map<string, { source: string; folded: TransformResult | undefined }>();

  function prepare(source: string, file: string, jestOptions: JestTransformOptions): Request {
    const { rootDir } = jestOptions.config;
    wrapped ??= loadWrapped(name as string, transformerConfig, rootDir);
    if (keyed.get(file)?.source !== source) {
      const folded = folderFor(options, rootDir).transform(source, file, (read) => inputs.haveChanged(read));
      keyed.set(file, { source, folded });
    }
    const { folded } = keyed.get(file)!;
    const text = folded ? (wrapped.canInstrument ? withInlineMap(folded) : folded.code) : source;
    return { wrapped, folded, args: [text, file, { ...jestOptions, transformerConfig }] };
  }

  return {
    get canInstrument() {
      return wrapped?.canInstrument;
    },
    getCacheKey(source, file, jestOptions) {
      const request = prepare(source, file, jestOptions);
      return keyOf(request.wrapped.getCacheKey?.(...request.args), source, request);
    },
    async getCacheKeyAsync(source, file, jestOptions) {
      const request = prepare(source, file, jestOptions);
      const { wrapped, args } = request;
      return keyOf(
        await (wrapped.getCacheKeyAsync?.(...args) ?? wrapped.getCacheKey?.(...args)),
        source,
        request,
      );
    },
    process(...given) {
      const request = prepare(...given);
      if (!request.wrapped.process)
        throw new TypefoldError(`"${name}" can only transform ES modules, but require() loads ${given[1]}.`);
      return finish(request.wrapped.process(...request.args), request);
    },
    async processAsync(...given) {
      const request = prepare(...given);
      const { wrapped, args } = request;
      return finish(await (wrapped.processAsync?.(...args) ?? wrapped.process!(...args)), request);
    },
  };
}
