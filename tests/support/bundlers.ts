// Real builds of dir/main.ts into dir/out/main.mjs, once or in watch mode, with each of the six bundlers.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { installed, runNode } from "./project.ts";

export const BUNDLERS = ["esbuild", "vite", "rollup", "rolldown", "webpack", "rspack"] as const;
export type Bundler = (typeof BUNDLERS)[number];

export interface BuildOptions {
  /** The plugin's options, or the plugins themselves. */
  options?: object;
  plugins?: any[];
  /** Merged over the bundler's configuration. */
  config?: any;
  alias?: Record<string, string>;
  sourcemap?: boolean;
  minify?: boolean;
}

export const pluginFor = (bundler: Bundler) =>
  createRequire(import.meta.url)(`../../dist/plugins/${bundler}.js`);

const load = async (name: string) => {
  const module = await import(/* @vite-ignore */ name);
  return module.default ?? module;
};

export const typescriptRule = {
  test: /\.[jt]sx?$/,
  loader: installed("esbuild-loader"),
  options: { target: "esnext" },
};

const webpackConfig = (dir: string, { plugins, alias, sourcemap, minify, config }: BuildOptions) => ({
  mode: minify ? "production" : "none",
  context: dir,
  entry: "./main.ts",
  target: "node20",
  devtool: sourcemap ? "source-map" : false,
  experiments: { outputModule: true },
  output: { path: path.join(dir, "out"), filename: "main.mjs", module: true, chunkFormat: "module" },
  resolve: { extensions: [".ts", ".js", ".json"], extensionAlias: { ".js": [".ts", ".js"] }, alias },
  module: { parser: { javascript: { importMeta: false, url: false } }, rules: [typescriptRule] },
  plugins,
  ...config,
});

const configs: Record<Bundler, (dir: string, options: BuildOptions) => any> = {
  esbuild: (dir, { plugins, alias, sourcemap, minify, config }) => ({
    absWorkingDir: dir,
    entryPoints: ["main.ts"],
    outfile: "out/main.mjs",
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "silent",
    plugins,
    alias,
    sourcemap,
    minify,
    ...config,
  }),
  vite: (dir, { plugins, alias, sourcemap, minify = false, config }) => ({
    root: dir,
    configFile: false,
    logLevel: "silent",
    plugins,
    resolve: { alias },
    ssr: { noExternal: true },
    build: {
      ssr: "main.ts",
      outDir: "out",
      minify,
      sourcemap,
      rolldownOptions: { output: { entryFileNames: "main.mjs" } },
    },
    ...config,
  }),
  rolldown: (dir, { plugins, alias, sourcemap, minify, config }) => ({
    cwd: dir,
    input: "main.ts",
    platform: "node",
    logLevel: "silent",
    plugins,
    resolve: { alias },
    output: { file: path.join(dir, "out/main.mjs"), sourcemap, minify },
    ...config,
  }),
  rollup: async (dir, { plugins, alias = {}, sourcemap, minify, config }) => ({
    input: path.join(dir, "main.ts"),
    external: [/^node:/],
    logLevel: "silent",
    plugins: [
      { name: "alias", resolveId: (id: string) => alias[id] },
      // Before typefold, which must come first all the same.
      (await load("rollup-plugin-esbuild"))({ target: "esnext", minify }),
      ...plugins!,
      (await load("@rollup/plugin-node-resolve"))(),
      (await load("@rollup/plugin-commonjs"))(),
      (await load("@rollup/plugin-json"))(),
    ],
    output: { file: path.join(dir, "out/main.mjs"), sourcemap },
    ...config,
  }),
  webpack: webpackConfig,
  rspack: webpackConfig,
};

async function configFor(bundler: Bundler, dir: string, options: BuildOptions) {
  // Rollup has no root but the working folder.
  process.chdir(dir);
  return configs[bundler](dir, { plugins: [pluginFor(bundler)(options.options)], ...options });
}

const compilerOf = async (bundler: Bundler, config: object) =>
  bundler === "webpack" ? (await load("webpack"))(config) : (await import("@rspack/core")).rspack(config);

const errorsOf = (stats: any) =>
  stats
    .toJson({ all: false, errors: true })
    .errors.map((error: Error) => error.message)
    .join("\n");

/** Rejects if the build fails. */
export async function build(bundler: Bundler, dir: string, options: BuildOptions = {}) {
  const config = await configFor(bundler, dir, options);
  if (bundler === "rollup") {
    const bundle = await (await import("rollup")).rollup(config);
    await bundle.write(config.output);
    await bundle.close();
  } else if (bundler === "webpack" || bundler === "rspack") {
    const compiler = await compilerOf(bundler, config);
    const stats: any = await new Promise((resolve, reject) =>
      compiler.run((error: Error, result: unknown) => (error ? reject(error) : resolve(result))),
    );
    await new Promise((resolve) => compiler.close(resolve));
    if (stats.hasErrors()) throw new Error(errorsOf(stats));
  } else await (await import(/* @vite-ignore */ bundler)).build(config);
  return output(dir);
}

export function output(dir: string) {
  const read = (name: string) => fs.readFileSync(path.join(dir, "out", name), "utf8");
  return {
    read,
    get code() {
      return read("main.mjs");
    },
    /** What the bundle prints, or else why it failed. */
    run() {
      const { stdout, stderr } = runNode(dir, ["--enable-source-maps", "out/main.mjs"]);
      return (stdout + stderr).trim();
    },
  };
}

/** Starts the bundler's own watcher. `state.error` holds the last build's failure. */
export async function watch(bundler: Bundler, dir: string, options: BuildOptions = {}) {
  const config = await configFor(bundler, dir, options);
  const state = { error: "", builds: 0, close: async (): Promise<unknown> => undefined };
  const finished = (error: string) => Object.assign(state, { error, builds: state.builds + 1 });
  if (bundler === "esbuild") {
    const listener = {
      name: "listener",
      setup: (hooks: any) => hooks.onEnd(({ errors }: any) => void finished(errors[0]?.text ?? "")),
    };
    const context = await (
      await import("esbuild")
    ).context({ ...config, plugins: [...config.plugins, listener] });
    await context.watch();
    state.close = () => context.dispose();
  } else if (bundler === "webpack" || bundler === "rspack") {
    const watching = (await compilerOf(bundler, config)).watch(
      { aggregateTimeout: 10 },
      (error: Error, stats: unknown) => finished(error?.message ?? errorsOf(stats)),
    );
    state.close = () => new Promise((resolve) => watching.close(resolve));
  } else {
    const api = await import(/* @vite-ignore */ bundler);
    const watcher =
      bundler === "vite"
        ? await api.build({ ...config, build: { ...config.build, watch: {} } })
        : api.watch(config);
    watcher.on("event", async (event: any) => {
      await event.result?.close?.();
      if (event.code === "BUNDLE_END" || event.code === "ERROR") finished(event.error?.message ?? "");
    });
    state.close = () => watcher.close();
  }
  return state;
}

/** Builds, and gives the warnings. */
export async function warningsOf(bundler: Bundler, dir: string, options: BuildOptions) {
  const warnings: string[] = [];
  const note = (message: string) => void warnings.push(message);
  const onLog = (level: string, { message }: Error) => level === "warn" && note(message);
  const { setup, apply } = {
    setup: (hooks: any) =>
      hooks.onEnd((result: any) => result.warnings.forEach(({ text }: any) => note(text))),
    apply: (compiler: any) =>
      compiler.hooks.done.tap("listener", (stats: any) =>
        stats.toJson({ all: false, warnings: true }).warnings.forEach(({ message }: Error) => note(message)),
      ),
  };
  const plugins = options.plugins ?? [pluginFor(bundler)(options.options)];
  const listening =
    bundler === "vite"
      ? { logLevel: "warn", customLogger: { ...(await import("vite")).createLogger("silent"), warn: note } }
      : bundler.startsWith("roll")
        ? { logLevel: "warn", onLog }
        : { plugins: [...plugins, bundler === "esbuild" ? { name: "listener", setup } : { apply }] };
  await build(bundler, dir, { ...options, plugins, config: { ...listening, ...options.config } });
  return warnings;
}
