// Several profiles of one source, built at once in one process.
import path from "node:path";
import { svelte } from "@sveltejs/vite-plugin-svelte";
import unpluginVue from "unplugin-vue";
import { describe, expect, test } from "vitest";
import { VueLoaderPlugin } from "vue-loader";
import { contentsOf } from "../compiler/projects.ts";
import { build, BUNDLERS, pluginFor, typescriptRule, type Bundler } from "../support/bundlers.ts";
import { createProject, installed } from "../support/project.ts";

const PROFILES = ["one", "two", "three"];
const branches = (directive: (text: string) => string, body: (name: string) => string) =>
  PROFILES.map((name) =>
    [directive(`#if NAME === "${name}"`), body(name), directive("#endif")].join("\n"),
  ).join("\n");
const inScript = (body: (name: string) => string) => branches((text) => `// ${text}`, body);
const inMarkup = (body: (name: string) => string) => branches((text) => `<!-- ${text} -->`, body);

function outputTo(bundler: Bundler, dir: string, name: string) {
  const [folder, file] = [path.join(dir, name), path.join(dir, name, "main.mjs")];
  if (bundler === "esbuild") return { outfile: file };
  if (bundler === "vite") return { build: { outDir: folder, lib: { entry: "main.ts", formats: ["es"] } } };
  if (bundler.startsWith("roll")) return { output: { file } };
  return { output: { path: folder, filename: "main.mjs", module: true, chunkFormat: "module" } };
}

/** Each build must hold each of `kinds`, from its own profile and no other. */
async function expectOwnCode(
  bundler: Bundler,
  files: Record<string, string>,
  kinds: string[],
  more = (): any => ({}),
) {
  const dir = createProject(
    { "package.json": '{"name":"app","type":"module"}', ...files },
    { packages: ["vue", "svelte"] },
  );
  await Promise.all(
    PROFILES.map((NAME) => {
      const { plugins = [], ...config } = more();
      return build(bundler, dir, {
        plugins: [pluginFor(bundler)({ define: { NAME } }), ...plugins],
        config: { ...outputTo(bundler, dir, NAME), ...config },
      });
    }),
  );
  for (const name of PROFILES) {
    const text = Object.values(contentsOf(path.join(dir, name))).join();
    expect(new Set(text.match(/[a-z]+_(?:one|two|three)\b/g))).toEqual(
      new Set(kinds.map((kind) => `${kind}_${name}`)),
    );
  }
}

test.each(BUNDLERS)("%s keeps branches and precompiled values apart", (bundler) =>
  expectOwnCode(
    bundler,
    {
      "main.ts": `import { precompile } from "typefold"; import { text } from "./helper.js";
        console.log(precompile(text));\n${inScript((name) => `console.log("branch_${name}");`)}`,
      "helper.ts": inScript((name) => `export const text = "value_${name}";`),
    },
    ["branch", "value"],
  ),
);

describe("components", () => {
  test("Svelte", () =>
    expectOwnCode(
      "vite",
      {
        "main.ts": 'export { default } from "./A.svelte";',
        "A.svelte": inMarkup((name) => `<p>text_${name}</p><style>p { --a: style_${name} }</style>`),
      },
      ["text", "style"],
      () => ({ plugins: [svelte({ configFile: false })] }),
    ));

  test.each(["webpack", "rspack"] as const)("unplugin-vue in %s", (bundler) =>
    expectOwnCode(
      bundler,
      {
        "main.ts": 'import A from "./A.vue"; console.log(A);',
        "A.vue": `<script lang="tsx">\n${inScript((name) => `export default "script_${name}";`)}\n</script>`,
      },
      ["script"],
      () => ({
        plugins: [unpluginVue[bundler]()],
        module: { rules: [{ ...typescriptRule, options: { loader: "tsx" } }] },
        externals: { vue: "Vue" },
      }),
    ),
  );

  test.each(["webpack", "rspack"] as const)("vue-loader in %s", (bundler) =>
    expectOwnCode(
      bundler,
      {
        "main.ts": 'import A from "./A.vue"; console.log(A);',
        "A.vue": inMarkup(
          (name) =>
            `<script setup>const name_${name} = Date.now()</script><template><p>text_${name} {{ name_${name} }}</p></template>`,
        ),
      },
      ["text", "name"],
      () => ({
        plugins: [new VueLoaderPlugin()],
        externals: { vue: "Vue" },
        module: {
          rules: [
            { ...typescriptRule, options: { loader: "ts" } },
            {
              test: /\.vue$/,
              loader: installed("vue-loader"),
              options: { experimentalInlineMatchResource: bundler === "rspack" },
            },
          ],
        },
      }),
    ),
  );
});
