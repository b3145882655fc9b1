// A plugin for Bun: for `Bun.build`, and for `Bun.plugin`, which folds each file as Bun runs it.
import { FOLDABLE_EXTENSIONS } from "../../conditionals/languages.ts";
import type { PluginOptions } from "../../config/options.ts";
import { readText } from "../../source/text-file.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import { SyncTransformer } from "../sync-transformer.ts";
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
  build.onLoad(
    { filter: new RegExp(`\\.(?:${FOLDABLE_EXTENSIONS.join("|")})$`), namespace: "file" },
    ({ path }) => {
      const result = transformer.includes(path) ? transformer.transform(readText(path), path) : undefined;
      return result && { contents: result.code };
    },
  );
}

export const setUpBun = (build: BunBuilder, options: PluginOptions): void =>
  build.config ? setUpBundler(build, build.config, options) : setUpRuntime(build, options);
