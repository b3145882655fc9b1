// The plugin for esbuild and tsup. It drives esbuild directly, since unplugin's adapter guesses the loader,
// reads each file through the thread pool and hides other plugins.
import path from "node:path";
import type { BuildOptions, Plugin, PluginBuild } from "esbuild";
import type { PluginOptions } from "../../config/options.ts";
import { afterWrite } from "../after-write.ts";
import { BuildError, deliver, joinMessages, unsupportedHost } from "../../transform/build-error.ts";
import { MAY_NEED_WORK, skipsPackages, wholeFile } from "../../transform/files.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { jsxSettings } from "../build-settings.ts";
import { CANNOT_LOWER } from "../lower.ts";
import { PluginSession } from "../../transform/session.ts";
import { unmatchedInBuild } from "../../transform/unmatched-include.ts";
import type { Bypass } from "../bypass.ts";
import { afterCallerWrites, isTsup } from "./after-caller-writes.ts";
import { loadFilter } from "./load-filter.ts";
import { EsbuildLoader, toEsbuild } from "./loader.ts";
import { noteLaterLoaders } from "./other-loaders.ts";

const NAME = "typefold";

const LOADED_EARLIER: Bypass = {
  cause: "a plugin that comes before typefold loads it, and esbuild asks no other",
  help: "Put typefold first in `plugins`.",
};
const LOADED_BY_TSUP: Bypass = {
  cause: "tsup's own plugins, or one before typefold in `esbuildPlugins`, load it, and esbuild asks no other",
  help: "Split the file, and put the #if around the imports. tsup always takes style sheets and Svelte components, and TypeScript under `emitDecoratorMetadata`.",
};

function applyLowering(build: BuildOptions, { lowering, settings }: PluginSession): void {
  if (!lowering) return;
  if (settings.profile.target) build.target = lowering.target;
  build.supported = { ...build.supported, ...lowering.supported };
  build.logOverride = { ...CANNOT_LOWER, ...build.logOverride };
}

async function foldStdin(
  { stdin }: BuildOptions,
  session: PluginSession,
  loader: EsbuildLoader,
): Promise<void> {
  const source = stdin && Buffer.from(stdin.contents).toString();
  if (!stdin || !source || !MAY_NEED_WORK.test(source)) return;
  const language = wholeFile(`stdin.${stdin.loader ?? "js"}`)?.language ?? "css";
  const module = {
    file: path.resolve(session.root, stdin.resolveDir ?? ".", stdin.sourcefile ?? "stdin"),
    language,
  };
  // esbuild resolves nothing during setup.
  const result = await session.transform(source, module, async () => undefined);
  deliver(result, console.warn);
  stdin.contents = await loader.contentsOf(result, module);
}

async function setup(options: PluginOptions, build: PluginBuild): Promise<void> {
  const config = build.initialOptions;
  if (!config || !build.resolve || !build.onEnd) {
    throw unsupportedHost(
      "This host lacks parts of esbuild's plugin interface that typefold needs.",
      'Use a current esbuild, or "typefold/bun" in Bun.',
    );
  }
  const { nodeEnv, importMetaEnv } = readReplacements(config.define);
  const session = new PluginSession(options, {
    root: config.absWorkingDir ?? process.cwd(),
    symbols: modeSymbols(nodeEnv),
    importMetaEnv,
    define: config.define,
    jsx: { ...jsxSettings({ ...config }), yieldsToTsconfig: true },
    decoratorMetadata: "ignored",
  });
  const plugins = config.plugins ?? [];
  const position = plugins.findIndex(({ name }) => name === NAME);
  const loader = new EsbuildLoader(
    session,
    build,
    noteLaterLoaders(
      plugins.slice(position + 1).filter(({ name }) => name !== NAME),
      build,
    ),
  );
  // The list of inputs is the only way to learn what an earlier plugin loaded.
  if (position !== 0) config.metafile = true;
  applyLowering(config, session);
  await foldStdin(config, session, loader);

  build.onStart(() => {
    try {
      return void loader.start();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      return { errors: [{ text: error.message }] };
    }
  });
  build.onLoad({ filter: loadFilter(skipsPackages(options, session.root)), namespace: "file" }, (args) =>
    loader.load(args),
  );
  build.onEnd(async (result) => {
    if (result.errors.length > 0) return undefined;
    const bypass = isTsup(config) ? LOADED_BY_TSUP : LOADED_EARLIER;
    const checked = joinMessages(
      unmatchedInBuild(session, loader.loaded),
      position === 0 ? joinMessages() : await loader.findUnseen(result, bypass),
    );
    if (checked.errors.length > 0) return toEsbuild(checked);
    return toEsbuild(
      checked,
      await (config.write === false ? afterCallerWrites(session, config) : afterWrite(session)),
    );
  });
}

export const esbuildPlugin = (options: PluginOptions): Plugin => ({
  name: NAME,
  setup: (build) => setup(options, build),
});
