// `typefold/jest`: a Jest transformer around babel-jest, ts-jest or another.
import type { PluginOptions } from "../src/config/options.ts";
import { jestTransformer } from "../src/hosts/jest/index.ts";

const typefold = {
  createTransformer: (
    options?: PluginOptions & { transformer?: string | [name: string, options: unknown] },
  ): object => jestTransformer(options),
};

// A consumer that exports the transformer factory must be able to name its options.
export type { PluginOptions };
export { typefold as default, typefold as "module.exports" };
