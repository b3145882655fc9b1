// A Jest transformer that folds a file, and hands the result to the transformer that compiles it.
import { createHash } from "node:crypto";
import { inspect } from "node:util";
import type { PluginOptions } from "../../config/options.ts";
import { checkedPluginOptions } from "../../config/validate.ts";
import { TypefoldError } from "../../source/errors.ts";
import { remembered } from "../../source/remembered.ts";
import { PluginSession } from "../../transform/session.ts";
import type { TransformerSetup } from "../transformer/index.ts";
import { FileStamps } from "../../transform/file-stamps.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import type { TransformResult } from "../transformer/types.ts";
import { withInlineMap } from "../transformer/inline-map.ts";
import { SyncTransformer } from "../transformer/sync.ts";
import { mapToOriginal } from "./source-maps.ts";
import { TypedTexts, unchecked } from "./typed-text.ts";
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

function folderFor(options: PluginOptions, setup: TransformerSetup): SyncTransformer {
  const key = inspect([options, setup], { depth: null, maxArrayLength: null, maxStringLength: null });
  if (!folders.has(key)) folders.set(key, new SyncTransformer(options, setup));
  return folders.get(key)!;
}

type Arguments = [text: string, file: string, options: JestTransformOptions];

/** What the wrapped transformer is asked about one file. */
interface Request {
  wrapped: JestTransformer;
  compile: Arguments;
  /** For ts-jest, where the text to check is another than the text to compile. It goes last, so that importers see it. */
  check: Arguments | undefined;
  /** All that the output depends on, besides what the wrapped transformer knows of. */
  keyParts: unknown[];
  finish(output: JestOutput): JestOutput;
}

/** Prepares the requests of one Jest transformer. */
function requestMaker(
  options: PluginOptions,
  name: string,
  transformerConfig: unknown,
  root: string,
): (...given: Arguments) => Request {
  const setup = {
    name: NAME,
    root,
    symbols: modeSymbols(process.env["NODE_ENV"] || undefined),
    isRuntime: true,
  };
  const folder = folderFor(options, setup);
  const wrapped = loadWrapped(name, transformerConfig, root);
  const typedTexts = /\bts-jest\b/.test(name) ? new TypedTexts(new PluginSession(options, setup)) : undefined;
  /** Jest asks for the key and then for the code, and both must come from one result. */
  const results = new Map<string, { source: string; result: TransformResult | undefined }>();

  return (source, file, given) => {
    if (results.get(file)?.source !== source)
      results.set(file, {
        source,
        result: folder.transform(source, file, (read) => inputs.haveChanged(read)),
      });
    const { result = { code: source, map: undefined } } = results.get(file)!;
    const passed = { ...given, transformerConfig, ...(typedTexts && { cacheFS: typedTexts }) };
    const typed = result.map && typedTexts?.of(source, file);
    const folded = typed ? unchecked(result) : result;
    // The transformers that instrument code, Babel and SWC, follow an inline map themselves.
    const map = wrapped.canInstrument ? undefined : folded.map;
    return {
      wrapped,
      compile: [map ? folded.code : withInlineMap(folded), file, passed],
      check: typed ? [typed, file, passed] : undefined,
      // The folded text stands for the symbols and for all that build-time code read, so a key cannot be stale.
      keyParts: [
        file,
        source,
        folded.code,
        typedTexts?.symbols,
        given.configString,
        given.instrument,
        given.supportsStaticESM,
      ],
      finish: (output) => (map ? mapToOriginal(output, map) : output),
    };
  };
}

const hash = (...parts: unknown[]): string => createHash("sha1").update(JSON.stringify(parts)).digest("hex");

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
  // Jest names its root only with the first file.
  const makerFor = remembered((root: string) => requestMaker(options, name, transformerConfig, root));
  let canInstrument: boolean | undefined;
  const prepare = (...args: Arguments): Request => {
    const request = makerFor(args[2].config.rootDir)(...args);
    ({ canInstrument } = request.wrapped);
    return request;
  };

  return {
    get canInstrument() {
      return canInstrument;
    },
    getCacheKey(...args) {
      const { wrapped, compile, check = compile, keyParts } = prepare(...args);
      return hash(wrapped.getCacheKey?.(...check), keyParts);
    },
    async getCacheKeyAsync(...args) {
      const { wrapped, compile, check = compile, keyParts } = prepare(...args);
      return hash(await (wrapped.getCacheKeyAsync?.(...check) ?? wrapped.getCacheKey?.(...check)), keyParts);
    },
    process(...args) {
      const { wrapped, compile, check, finish } = prepare(...args);
      if (!wrapped.process)
        throw new TypefoldError(`"${name}" can only transform ES modules, but require() loads ${args[1]}.`);
      const output = wrapped.process(...compile);
      if (check) wrapped.process(...check);
      return finish(output);
    },
    async processAsync(...args) {
      const { wrapped, compile, check, finish } = prepare(...args);
      const step = async (each: Arguments): Promise<JestOutput> =>
        wrapped.processAsync?.(...each) ?? wrapped.process!(...each);
      const output = await step(compile);
      if (check) await step(check);
      return finish(output);
    },
  };
}
