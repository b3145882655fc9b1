// `typefold/loader`: a webpack-style loader, for rules that are written by hand.
import type { PluginOptions } from "../src/config/options.ts";
import { finishLoader, transformerFor, transformForLoader } from "../src/hosts/loader/index.ts";
import type { Loader } from "../src/hosts/loader/context.ts";

function typefold(this: unknown, source: string, map?: unknown): void {
  const loader = this as Loader;
  const transformer = transformerFor(loader, loader.getOptions() as PluginOptions, {
    name: "typefold/loader",
  });
  finishLoader(loader, source, map, transformForLoader(loader, source, transformer));
}

export { typefold as default, typefold as "module.exports" };
