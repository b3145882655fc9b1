// A plugin for Bun: for `Bun.build`, and for `Bun.plugin`, which folds each file as Bun runs it.
import type { PluginOptions } from "../../config/options.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import { withInlineMap } from "../transformer/inline-map.ts";
import { SyncTransformer } from "../transformer/sync.ts";
import { setUpBundler } from "./bundler.ts";
import { BUN_ENTRY, type BunBuilder } from "./builder.ts";

/** Synchronous, because Bun's `require()` refuses a file whose plugin gives a promise. */
function setUpRuntime(build: BunBuilder, options: PluginOptions): void {
  const symbols = { ...modeSymbols(process.env["NODE_ENV"] || undefined), SSR: true };
  const transformer = new SyncTransformer(options, {
    name: BUN_ENTRY,
    root: process.cwd(),
    symbols,
    isRuntime: true,
  });
  build.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
    const result =
      transformer.includes(path) && isFile(path) ? transformer.transform(readText(path), path) : undefined;
    return result && { contents: withInlineMap(result) };
  });
}

export const setUpBun = (build: BunBuilder, options: PluginOptions): void | Promise<void> =>
  build.config ? setUpBundler(build, build.config, options) : setUpRuntime(build, options);
