// unplugin's adapter guesses the loader, reads each file through the thread pool and hides other plugins,
// so esbuild is driven directly.
import path from "node:path";
import type { BuildOptions, Plugin, PluginBuild } from "esbuild";
import type { PluginOptions } from "../../config/options.ts";
import { afterWrite } from "../after-write.ts";
import { BuildError, deliver } from "../../transform/build-error.ts";
import { MAY_NEED_WORK, skipsPackages, wholeFile } from "../../transform/files.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { CANNOT_LOWER } from "../lower.ts";
import { PluginSession } from "../../transform/session.ts";
import { loadFilter } from "./load-filter.ts";
import { Loader, toEsbuild } from "./loader.ts";
import { noteLaterLoaders } from "./other-loaders.ts";

const NAME = "typefold";

function applyLowering(build: BuildOptions, { lowering, settings }: PluginSession): void {
  if (!lowering) return;
  if (settings.profile.target) build.target = lowering.target;
  build.supported = { ...build.supported, ...lowering.supported };
  build.logOverride = { ...CANNOT_LOWER, ...build.logOverride };
}

async function foldStdin({ stdin }: BuildOptions, session: PluginSession, loader: Loader): Promise<void> {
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
  const { nodeEnv, importMetaEnv } = readReplacements(config.define);
  const session = new PluginSession(options, {
    root: config.absWorkingDir ?? process.cwd(),
    symbols: modeSymbols(nodeEnv),
    importMetaEnv,
  });
  const plugins = config.plugins ?? [];
  const position = plugins.findIndex(({ name }) => name === NAME);
  const loader = new Loader(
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
    const unseen = position === 0 ? undefined : await loader.findUnseen(result);
    if (unseen?.errors.length) return toEsbuild(unseen);
    return config.write === false ? undefined : toEsbuild(await afterWrite(session));
  });
}

export const esbuildPlugin = (options: PluginOptions): Plugin => ({
  name: NAME,
  setup: (build) => setup(options, build),
});
