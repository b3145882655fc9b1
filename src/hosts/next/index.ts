// Adds typefold to a Next.js configuration: a loader for Turbopack, and the webpack plugin for webpack.
import { createRequire } from "node:module";
import path from "node:path";
import { FOLDABLE_EXTENSIONS } from "../../conditionals/languages.ts";
import type { PluginOptions } from "../../config/options.ts";
import { TypefoldError } from "../../source/errors.ts";
import { MAY_NEED_WORK, skipsPackages } from "../../transform/files.ts";
import { refuseBuildEndOptions } from "../../transform/transformer.ts";
import { webpackPlugin } from "../webpack/index.ts";
import { encodeOptions, type NextLoaderOptions, type NextSassOptions } from "./options.ts";
import { ROUTE_FILE } from "./route-file.ts";

interface WebpackConfig {
  plugins: unknown[];
  module: { rules: unknown[] };
}

/** The keys of `next.config.js` that are read here. */
interface NextConfig {
  turbopack?: { rules?: Record<string, unknown> };
  sassOptions?: { implementation?: string; typefold?: NextSassOptions };
  webpack?: ((config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig) | null;
}

const ownFile = (name: string): string => createRequire(import.meta.url).resolve(name);

const loaderWith = (options: NextLoaderOptions): object => ({ loader: ownFile("#next-loader"), options });

/** Older versions have no conditions in their rules, so they would fold both sides alike. */
function refuseOldTurbopack(): void {
  // The running command's own copy, whichever folder the project is in.
  const { version } = createRequire(process.argv[1] ?? path.resolve("next"))("next/package.json") as {
    version: string;
  };
  if (Number.parseInt(version) >= 16) return;
  throw new TypefoldError(
    `typefold/next needs Next.js 16 or newer for Turbopack, but this is ${version}. Upgrade, or leave out --turbopack.`,
  );
}

function turbopackConfig({ turbopack, sassOptions }: NextConfig, options: PluginOptions): NextConfig {
  const encoded = encodeOptions(options);
  // Turbopack tests these natively, so a file with no marker never reaches JavaScript.
  const marked = [{ content: MAY_NEED_WORK }, ...(skipsPackages(options) ? [{ not: "foreign" }] : [])];
  const sides = [false, true].map((isServer) => ({
    condition: { all: [isServer ? { not: "browser" } : "browser", ...marked] },
    loaders: [loaderWith({ options: encoded, isServer })],
  }));
  const glob = `*.{${FOLDABLE_EXTENSIONS.join(",")}}`;
  if (turbopack?.rules?.[glob]) throw new TypefoldError("typefold/next is applied twice. Keep one.");
  const sass: NextSassOptions = { options: encoded, implementation: sassOptions?.implementation ?? "sass" };
  return {
    // Rules run in order, and this one must see the text before any compiler.
    turbopack: { ...turbopack, rules: { [glob]: sides, ...turbopack?.rules } },
    sassOptions: { ...sassOptions, implementation: ownFile("#next-sass"), typefold: sass },
  };
}

function webpackHook({ webpack }: NextConfig, options: PluginOptions): NonNullable<NextConfig["webpack"]> {
  return function (this: unknown, given, context) {
    const { isServer } = context;
    const config = webpack ? webpack.call(this, given, context) : given;
    config.plugins.push(webpackPlugin(options, { symbols: { SSR: isServer } }));
    config.module.rules.push({
      enforce: "pre",
      test: ROUTE_FILE,
      exclude: /[\\/]node_modules[\\/]/,
      use: [loaderWith({ options: encodeOptions(options), isServer, onlyChecks: true })],
    });
    return config;
  };
}

/** `given` is whatever `next.config.js` may export: an object, a promise, or a function of the phase. */
export function withTypefold(given: unknown, options: PluginOptions): unknown {
  refuseBuildEndOptions(options, "typefold/next");
  if (typeof given === "function")
    return async (...args: unknown[]) => withTypefold(await given(...args), options);
  if (given instanceof Promise) return given.then((config) => withTypefold(config, options));
  const config = (given ?? {}) as NextConfig;
  const usesTurbopack = Boolean(process.env["TURBOPACK"]);
  if (usesTurbopack) refuseOldTurbopack();
  return {
    ...config,
    ...(usesTurbopack && turbopackConfig(config, options)),
    webpack: webpackHook(config, options),
  };
}
