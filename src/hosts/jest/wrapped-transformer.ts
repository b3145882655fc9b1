// Loads the Jest transformer that compiles the folded text, such as babel-jest or ts-jest.
import { createRequire } from "node:module";
import path from "node:path";
import { TypefoldError } from "../../source/errors.ts";

/** The part of what Jest passes to a transformer that is read here. */
export interface JestTransformOptions {
  config: { rootDir: string };
  configString: string;
  instrument: boolean;
  supportsStaticESM?: boolean;
  transformerConfig: unknown;
}

export interface JestOutput {
  code: string;
  map?: object | string | null | undefined;
}

type Step<Result> = (source: string, file: string, options: JestTransformOptions) => Result;

export interface JestTransformer {
  canInstrument?: boolean | undefined;
  getCacheKey?: Step<string>;
  getCacheKeyAsync?: Step<Promise<string>>;
  process?: Step<JestOutput>;
  processAsync?: Step<Promise<JestOutput>>;
}

type Exports = JestTransformer & { createTransformer?(config: unknown): JestTransformer; default?: Exports };

function requireFrom(places: readonly string[], name: string): Exports {
  for (const require of places.map((place) => createRequire(place))) {
    try {
      require.resolve(name);
    } catch {
      continue;
    }
    return require(name) as Exports;
  }
  throw new TypefoldError(
    `typefold/jest cannot find the transformer "${name}". Install it, or name another in \`transformer\`.`,
  );
}

export function loadWrapped(name: string, config: unknown, rootDir: string): JestTransformer {
  // babel-jest comes with Jest, so with pnpm only Jest's own files can see it.
  const places = [
    path.join(rootDir, "package.json"),
    createRequire(import.meta.url).main?.filename ?? [],
  ].flat();
  const loaded = requireFrom(
    places,
    name.replace("<rootDir>", () => rootDir),
  );
  const exported = loaded.default ?? loaded;
  const transformer = exported.createTransformer?.(config) ?? exported;
  if (!transformer.process && !transformer.processAsync)
    throw new TypefoldError(
      `typefold/jest cannot use "${name}": it has no process(), or creates its transformer asynchronously.`,
    );
  return transformer;
}
