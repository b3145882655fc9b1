// Adds typefold to each of a Nuxt application's builds: the client's, the renderer's and Nitro's.
import type { PluginOptions } from "../../config/options.ts";
import { unsupportedHost } from "../../transform/build-error.ts";
import { asList } from "../../transform/files.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import { PluginSession } from "../../transform/session.ts";
import { rollupPlugin } from "../rollup/index.ts";
import { vitePlugins } from "../vite/index.ts";
import type { Nuxt } from "./nuxt.ts";
import { foldPageMeta } from "./page-meta.ts";

function addPlugin(config: { plugins?: unknown }, plugin: unknown): void {
  config.plugins = [config.plugins ?? [], plugin].flat();
}

export function setUpNuxt(given: PluginOptions, nuxt: Nuxt): void {
  const [major = 0, minor = 0] = nuxt._version?.split(".").map(Number) ?? [];
  if (major < 3 || (major === 3 && minor < 15))
    throw unsupportedHost(
      `Nuxt ${nuxt._version ?? 2} lacks hooks that typefold needs.`,
      "Use Nuxt 3.15 or newer.",
    );
  const options = given.include ? { ...given, include: asList(given.include) } : given;
  const { rootDir: root, dev } = nuxt.options;
  const nodeEnv = dev ? "development" : "production";
  const symbols = modeSymbols(nuxt.options.vite?.mode ?? nodeEnv, nodeEnv);

  nuxt.hook("vite:extend", ({ config }) => addPlugin(config, vitePlugins(options, { root })));
  for (const hook of ["webpack:config", "rspack:config"] as const) {
    nuxt.hook(hook, async (configs) => {
      const { webpackPlugin } = await import("../webpack/index.ts");
      for (const config of configs)
        addPlugin(config, webpackPlugin(options, { root, symbols: { SSR: config.name === "server" } }));
    });
  }
  nuxt.hook("nitro:config", (config) => {
    // Nitro also takes in the renderer's bundle, which is folded already and may hold packages.
    const exclude = [...asList(options.exclude), nuxt.options.buildDir];
    const plugin = rollupPlugin({ ...options, exclude }, { root, symbols: { ...symbols, SSR: true } });
    addPlugin((config.rollupConfig ??= {}), plugin);
  });
  foldPageMeta(nuxt, new PluginSession(options, { root, symbols: { ...symbols, SSR: false } }));
}
