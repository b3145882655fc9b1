import esbuild from "rollup-plugin-esbuild";
import typefold from "typefold/rollup";

export default ["browser", "node"].map((profile) => ({
  input: "src/index.ts",
  external: [/^node:/],
  output: { dir: `dist/${profile}` },
  plugins: [typefold({ profile, declarations: { outDir: `dist/${profile}` } }), esbuild()],
}));
