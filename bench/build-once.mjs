// Usage: node build-once.mjs BUNDLER PLUGIN BUILDS. Builds ./main.ts into ./out, with each bundler's defaults for production.
import { createRequire } from "node:module";
import path from "node:path";

const [bundler, specifier, builds] = process.argv.slice(2);
const api = await import(bundler);
const plugin =
  specifier && (await import(specifier === "typefold" ? `../dist/plugins/${bundler}.js` : specifier)).default;
const plugins = () => (plugin ? [plugin()] : []);

const run = {
  vite: () =>
    api.build({
      configFile: false,
      logLevel: "error",
      plugins: plugins(),
      build: { outDir: "out", chunkSizeWarningLimit: 1e6, rolldownOptions: { input: "main.ts" } },
    }),
  esbuild: () =>
    api.build({ entryPoints: ["main.ts"], outdir: "out", bundle: true, minify: true, plugins: plugins() }),
  webpack: () =>
    new Promise((resolve, reject) => {
      const rules = [{ test: /\.ts$/, loader: createRequire(import.meta.url).resolve("esbuild-loader") }];
      // Without the minifier, which would take most of the time and so flatter the ratio.
      const config = {
        mode: "production",
        optimization: { minimizer: [] },
        entry: "./main.ts",
        output: { path: path.resolve("out") },
        resolve: { extensions: [".ts"] },
        module: { rules },
        plugins: plugins(),
      };
      api.default(config, (error, stats) =>
        error || stats.hasErrors() ? reject(error ?? new Error(stats.toString())) : resolve(),
      );
    }),
}[bundler];

const times = [];
for (let round = 0; round < Number(builds); round++) {
  const start = performance.now();
  await run();
  times.push(performance.now() - start);
}
const warm = times.slice(1).sort((a, b) => a - b)[(times.length - 1) >> 1];
console.log(JSON.stringify({ warm, peak: process.resourceUsage().maxRSS * 1024 }));
