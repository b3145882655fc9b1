// The plugin inside `Bun.build`. As in esbuild, the first `onLoad` that answers for a file is the only one.
import fs from "node:fs";
import path from "node:path";
import { countDirectiveLike } from "../../conditionals/directives/directive-names.ts";
import type { PluginOptions } from "../../config/options.ts";
import { isInNodeModules, relativePath } from "../../source/paths.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { deliver, ruleMessage } from "../../transform/build-error.ts";
import { DATA_ID, MAY_NEED_WORK, skipsPackages } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { FileTransformer } from "../transformer/index.ts";
import { afterWrite } from "../after-write.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import { BUN_ENTRY, type BunBuilder, type BunConfig, type BunLoadArgs, type BunLoaded } from "./builder.ts";
import { nodeEnvOf } from "./node-env.ts";

const LOADED_EARLIER: Bypass = {
  cause: "a plugin that comes before typefold loads it, and Bun asks no other",
  help: "Put typefold first in `plugins`.",
};
const COMPILED_BY_ANOTHER: Bypass = {
  cause: "another plugin reads it from disk and drops its directives",
  help: "Keep that plugin away from this file, or use flag(), or run `typefold fold` on the file first.",
};

function markedSource(file: string): string | undefined {
  const source = !DATA_ID.test(file) && isFile(file) ? readText(file) : "";
  return MAY_NEED_WORK.test(source) ? source : undefined;
}

const warn = (message: string): void => console.warn(`typefold: ${message}`);

/** Lets typefold ask the plugins after it for a file, so that it does not switch them off by answering first. */
function noteLaterLoaders({ plugins = [] }: BunConfig): (args: BunLoadArgs) => Promise<BunLoaded> {
  const loaders: Parameters<BunBuilder["onLoad"]>[] = [];
  const position = plugins.findIndex(({ name }) => name === "typefold");
  for (const plugin of position < 0 ? [] : plugins.slice(position + 1)) {
    const { setup } = plugin;
    plugin.setup = (build) => {
      plugin.setup = setup;
      const onLoad: BunBuilder["onLoad"] = (...given) => (loaders.push(given), build.onLoad(...given));
      return setup.call(plugin, { ...build, onLoad });
    };
  }
  return async (args) => {
    for (const [{ filter, namespace = "file" }, callback] of loaders) {
      const loaded = namespace === "file" && args.path.search(filter) >= 0 ? await callback(args) : undefined;
      if (loaded) return loaded;
    }
    return undefined;
  };
}

export async function setUpBundler(
  build: BunBuilder,
  config: BunConfig,
  options: PluginOptions,
): Promise<void> {
  const loadByOthers = noteLaterLoaders(config);
  // The dev server's builds have no end, and no entry points of their own.
  const hasBuildEnd = Boolean(build.onEnd && config.entrypoints?.length);
  const symbols = modeSymbols(
    hasBuildEnd ? await nodeEnvOf(config) : process.env["NODE_ENV"] || "development",
  );
  const { define } = config;
  const setup = { name: BUN_ENTRY, root: process.cwd(), hasBuildEnd, define, ...readReplacements(define) };
  const transformerFor = (SSR: boolean): FileTransformer =>
    new FileTransformer(options, { ...setup, symbols: { ...symbols, SSR } });
  const [client, server] = [transformerFor(false), transformerFor(true)];
  const main = config.target === "bun" || config.target === "node" || config.compile ? server : client;
  const loaded = new Map<string, PluginSession>();

  let mustWarn = !hasBuildEnd;
  function watch(input: string): void {
    if (!mustWarn || !fs.existsSync(input)) return;
    mustWarn = false;
    const message = `Bun's dev server lets no plugin watch a file, so it misses edits of ${relativePath(setup.root, input)} and of other inputs of typefold.`;
    warn(
      ruleMessage(
        "unsupported-host",
        message,
        "Restart it after you change the configuration, or a file that build-time code reads.",
      ),
    );
  }

  build.onLoad({ filter: /./, namespace: "file" }, async (args) => {
    const { path: file, side } = args;
    const transformer = side ? (side === "server" ? server : client) : main;
    const { session } = transformer;
    loaded.set(file, session);
    const source = isInNodeModules(file) && skipsPackages(options) ? undefined : markedSource(file);
    if (source === undefined) return undefined;
    const theirs = await loadByOthers(args);
    if (!theirs && /^(?:text|file)$/.test(args.loader ?? "")) return undefined;
    const text = theirs ? Buffer.from(theirs.contents).toString() : source;
    if (countDirectiveLike(text) < countDirectiveLike(source))
      deliver(await findBypassed(session, [file], COMPILED_BY_ANOTHER), warn);
    const result = await transformer.transform(text, file, { warn, watchFile: watch, watchFolder: watch });
    return result ? { ...theirs, contents: result.code } : theirs;
  });
  if (!hasBuildEnd) return;

  async function finish(inputs: string[]): Promise<void> {
    const unseen = inputs.map((name) => path.resolve(name)).filter((file) => !loaded.has(file));
    deliver(await findBypassed(main.session, unseen, LOADED_EARLIER), warn);
    const entries = config.entrypoints!.map((entry) => path.resolve(entry));
    for (const { session } of [client, server].filter((each) => each.session.hasBlocks)) {
      const files = [...loaded].flatMap(([file, by]) => (by === session && session.callerOf(file)) || []);
      deliver(await session.checkCalls(files, entries, async () => undefined), warn);
    }
    if (config.outdir) deliver(await afterWrite(main.session), warn);
  }

  // The list of inputs is the only way to learn of a file that typefold was not asked about.
  config.metafile ||= true;
  build.onEnd!(async ({ success, metafile }) => {
    try {
      if (success) await finish(Object.keys(metafile?.inputs ?? {}));
    } finally {
      for (const transformer of [client, server]) transformer.reset();
    }
  });
}
