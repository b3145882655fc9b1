// Adds typefold to a Next.js configuration: a loader for Turbopack, and the webpack plugin for webpack.
import type { PluginOptions } from "../../config/options.ts";
import { refuseBuildEndOptions } from "../transformer/index.ts";
import { webpackPlugin } from "../webpack/index.ts";
import { nextLoader, ROUTE_FILE } from "./options.ts";
import { turbopackConfig, type TurbopackConfig } from "./turbopack.ts";

interface WebpackConfig {
  plugins: unknown[];
  module: { rules: unknown[] };
}

type WebpackHook = (config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig;

const webpackHook = (own: WebpackHook | null | undefined, options: PluginOptions): WebpackHook =>
  function (this: unknown, given, context) {
    const { isServer } = context;
    const config = own ? own.call(this, given, context) : given;
    config.plugins.push(webpackPlugin(options, { symbols: { SSR: isServer } }));
    config.module.rules.push({
      enforce: "pre",
      test: ROUTE_FILE,
      exclude: /[\\/]node_modules[\\/]/,
      use: [nextLoader(options, { isServer, job: "check" })],
    });
    return config;
  };

/** `given` is whatever `next.config.js` may export: an object, a promise, or a function of the phase. */
export function withTypefold(given: unknown, options: PluginOptions): unknown {
  refuseBuildEndOptions(options, "typefold/next");
  if (typeof given === "function")
    return async (...args: unknown[]) => withTypefold(await given(...args), options);
  if (given instanceof Promise) return given.then((config) => withTypefold(config, options));
  const config = (given ?? {}) as TurbopackConfig & { webpack?: WebpackHook | null };
  return {
    ...config,
    // Next.js sets this variable itself, unless it is given --webpack.
    ...(process.env["TURBOPACK"] && turbopackConfig(config, options)),
    webpack: webpackHook(config.webpack, options),
  };
}
