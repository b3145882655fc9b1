// The loader that `typefold/next` installs: `typefold/loader`, told which side it builds.
import { finishLoader, transformForLoader } from "../loader/index.ts";
import type { Loader } from "../loader/context.ts";
import { decodeOptions, type NextLoaderOptions } from "./options.ts";

function nextLoader(this: Loader, source: string, map?: unknown): void {
  const { options, isServer, onlyChecks } = this.getOptions() as NextLoaderOptions;
  const setup = { name: "typefold/next", options: decodeOptions(options), symbols: { SSR: isServer } };
  finishLoader(
    this,
    source,
    map,
    onlyChecks ? Promise.resolve(undefined) : transformForLoader(this, source, setup),
  );
}

export { nextLoader as default, nextLoader as "module.exports" };
