// Set TYPEFOLD_PROFILE to "browser" or "node".
import { build } from "esbuild";
import typefold from "typefold/esbuild";

await build({
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.js",
  bundle: true,
  format: "esm",
  platform: "neutral",
  external: ["node:*"],
  plugins: [typefold({ declarations: { outDir: "dist" } })],
});
