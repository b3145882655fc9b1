// The traps of esbuild, Rollup, webpack and rspack.
import fs from "node:fs";
import path from "node:path";
import { HtmlRspackPlugin, CssExtractRspackPlugin } from "@rspack/core";
import { build as esbuild } from "esbuild";
import HtmlWebpackPlugin from "html-webpack-plugin";
import MiniCssExtractPlugin from "mini-css-extract-plugin";
import { rollup } from "rollup";
import { describe, expect, test } from "vitest";
import { VueLoaderPlugin } from "vue-loader";
import { build, pluginFor, typescriptRule } from "../support/bundlers.ts";
import { createProject, installed } from "../support/project.ts";

const options = { define: { OFF: false } };
const project = (files: Record<string, string>) =>
  createProject({ "package.json": '{"type":"module"}', ...files }, { packages: ["vue"] });
const script = 'console.log("KEEP");\n// #if OFF\nconsole.log("DROP");\n// #endif\n';
const sheet = ".KEEP { top: 0 }\n/* #if OFF */ .DROP { top: 1px } /* #endif */";
const words = (text: string) => [...new Set(text.match(/KEEP|DROP/g))];

describe("esbuild", () => {
  const typefold = () => pluginFor("esbuild")(options);
  const loading = (change: (text: string) => string) => ({
    name: "other",
    setup: (hooks: any) =>
      hooks.onLoad({ filter: /\.ts$/ }, (args: any) => ({
        contents: change(fs.readFileSync(args.path, "utf8")),
        loader: "ts",
      })),
  });

  test("keeps the loader that esbuild would choose, and CSS intact under source maps", async () => {
    const dir = project({
      "main.ts": 'import "./a.js"; import css from "./b.module.css"; console.log(css.KEEP);',
      "a.js": `const h = () => {}; <a />;\n${script}`,
      "b.module.css": sheet,
    });
    const out = await build("esbuild", dir, {
      options,
      sourcemap: true,
      config: { loader: { ".js": "jsx" }, jsxFactory: "h" },
    });
    expect(out.run()).toBe("KEEP\nb_KEEP");
    expect(out.read("main.css")).toMatch(
      /^\/\* b\.module\.css \*\/\n\.b_KEEP \{\n {2}top: 0;\n\}\n\/\*# sourceMappingURL=main\.css\.map \*\/\n$/,
    );
  });

  test("fails when an earlier plugin takes a file that needs folding", async () => {
    await expect(
      build("esbuild", project({ "main.ts": script }), { plugins: [loading(String), typefold()] }),
    ).rejects.toThrow(/main\.ts:2:1[^]*Put typefold first/);
    expect(
      (
        await build("esbuild", project({ "main.ts": "console.log(1)" }), {
          plugins: [loading(String), typefold()],
        })
      ).run(),
    ).toBe("1");
  });

  test("does not switch a later plugin off, and fails if that one drops the directives", async () => {
    const dir = project({ "main.ts": script });
    expect(
      (
        await build("esbuild", dir, {
          plugins: [typefold(), loading((text) => text.replace("KEEP", "changed"))],
        })
      ).run(),
    ).toBe("changed");
    await expect(
      build("esbuild", dir, { plugins: [typefold(), loading((text) => text.replace(/\/\/.*/g, ""))] }),
    ).rejects.toThrow("drops its directives");
  });

  test("folds stdin, takes the mode from define, and reports warnings", async () => {
    const contents = `${script}// #if DEV\nconsole.log("DROP")\n// #endif`;
    const { outputFiles } = await esbuild({
      stdin: { contents },
      write: false,
      define: { "process.env.NODE_ENV": '"production"' },
      plugins: [typefold()],
    });
    expect(words(outputFiles[0]!.text)).toEqual(["KEEP"]);
    const { warnings } = await esbuild({
      entryPoints: [path.join(project({ "a.ts": "// #warning slow" }), "a.ts")],
      write: false,
      logLevel: "silent",
      plugins: [typefold()],
    });
    expect(warnings[0]!.text).toContain("a.ts:1:4: slow");
  });
});

describe("Rollup", () => {
  test("fails when another plugin's load hook drops the directives", async () => {
    const stripping = {
      name: "stripping",
      load: (id: string) => fs.readFileSync(id, "utf8").replace(/\/\/.*/g, ""),
    };
    await expect(
      build("rollup", project({ "main.ts": script }), { plugins: [pluginFor("rollup")(options), stripping] }),
    ).rejects.toThrow(/main\.ts:2:1.*another plugin loads it/);
  });

  test("does not take a branch from the cache of another build", async () => {
    const input = path.join(project({ "main.js": script }), "main.js");
    const { cache } = await rollup({ input, plugins: [pluginFor("rollup")({ define: { OFF: true } })] });
    const { output } = await (
      await rollup({ input, cache, plugins: [pluginFor("rollup")(options)] })
    ).generate({});
    expect(words(output[0].code)).toEqual(["KEEP"]);
  });
});

describe.each(["webpack", "rspack"] as const)("%s", (bundler) => {
  const Extract: any = bundler === "webpack" ? MiniCssExtractPlugin : CssExtractRspackPlugin;
  const buildPage = (files: Record<string, string>, ...plugins: object[]) => {
    const dir = project(files);
    const styles = [Extract.loader, installed("css-loader")];
    const rules = [
      { ...typescriptRule, options: { loader: "ts" } },
      { test: /\.css$/, use: styles, type: "javascript/auto" },
      { test: /\.scss$/, use: [...styles, installed("sass-loader")], type: "javascript/auto" },
      {
        test: /\.vue$/,
        loader: installed("vue-loader"),
        options: { experimentalInlineMatchResource: bundler === "rspack" },
      },
    ];
    const config = {
      target: "web",
      experiments: {},
      externals: { vue: "Vue" },
      output: { path: path.join(dir, "out"), filename: "main.mjs" },
      module: { rules },
    };
    return build(bundler, dir, {
      plugins: [pluginFor(bundler)(options), new Extract(), new VueLoaderPlugin(), ...plugins],
      config,
    });
  };

  test("folds CSS @import and Vue components", async () => {
    const component = `<script>\n${script}export default {}</script><template><p>KEEP<!-- #if OFF -->DROP<!-- #endif --></p></template><style>${sheet.replace("KEEP", "fromVue")}</style>`;
    const out = await buildPage({
      "main.ts": 'import "./a.css"; import A from "./A.vue"; console.log(A)',
      "a.css": '@import "./part.css";',
      "part.css": sheet,
      "A.vue": component,
    });
    expect([words(out.code), words(out.read("main.css")), out.read("main.css").includes("fromVue")]).toEqual([
      ["KEEP"],
      ["KEEP"],
      true,
    ]);
  });

  test("fails loudly when Sass inlines a file with directives", async () => {
    await expect(
      buildPage({ "main.ts": 'import "./a.scss";', "a.scss": '@use "part";', "_part.scss": sheet }),
    ).rejects.toThrow("_part.scss:2:1: This file cannot be folded");
  });

  const HtmlPlugins: any[] =
    bundler === "webpack" ? [HtmlWebpackPlugin] : [HtmlWebpackPlugin, HtmlRspackPlugin];
  test.each(
    HtmlPlugins.flatMap((Html) => ["", "<!-- #if OFF -->DROP<!-- #endif -->"].map((extra) => [Html, extra])),
  )("HTML template %#", async (Html, extra) => {
    const out = await buildPage(
      { "main.ts": "", "page.html": `<html><body><%= "KE" + "EP" %>${extra}</body></html>` },
      new Html({ template: "page.html" }),
    );
    expect(words(out.read("index.html"))).toEqual(["KEEP"]);
  });

  test("takes the mode, and refuses to lower code that eval hides", async () => {
    const dir = project({
      "main.ts": 'import { flag } from "typefold"; console.log(flag("MODE"), flag("DEV"), flag("NODE_ENV"))',
    });
    expect((await build(bundler, dir, { config: { mode: "development" } })).run()).toBe(
      "development true development",
    );
    const lowering = { profile: "old", profiles: { old: { target: "es2018" } } };
    await expect(
      build(bundler, dir, { options: lowering, config: { mode: "development", devtool: "eval" } }),
    ).rejects.toThrow('"eval" devtool');
  });
});
