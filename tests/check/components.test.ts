// Vue and Svelte components are checked for each profile, and so are files that a content mapper reads.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { lines, tsconfig } from "../compiler/projects.ts";
import { createProject, installed, link, runCli, type Files } from "../support/project.ts";
import { config, ENVIRONMENTS, places } from "./marked.ts";

const project = (files: Files) => ({
  ...config(ENVIRONMENTS),
  "package.json": JSON.stringify({ type: "module", dependencies: { vue: "*", svelte: "*" } }),
  "tsconfig.json": tsconfig({ noUnusedLocals: true }),
  ...files,
});

const VUE = project({
  "src/main.ts": lines(
    'import Label from "./Label.vue";',
    'export { default as Plain } from "./Plain.vue";',
    'export const text: InstanceType<typeof Label>["$props"]["text"] = "";',
  ),
  "src/Plain.vue": "<script setup>\nnothing();\n</script>",
  "src/Label.vue": lines(
    '<script setup lang="ts">',
    "// #if SERVER",
    "defineProps<{ text: number }>();",
    "// #else",
    "defineProps<{ text: string }>();",
    "// #endif",
    "</script>",
    "<template>😀 {{ text }}</template>",
  ),
  "src/Page.vue": lines(
    '<script setup lang="ts">',
    'import Label from "./Label.vue";',
    "const width = window.innerWidth;",
    'const height: number = typeof window === "undefined" ? 0 : window.innerHeight;',
    "</script>",
    "<template>",
    '  😀<Label :text="height" />{{ width }}',
    "  <!-- #if SERVER -->",
    "  {{ height.length }}",
    "  <!-- #endif -->",
    "  <!-- @vue-expect-error -->",
    '  <Label :text="[]" />',
    "</template>",
  ),
});

const SVELTE = project({
  "src/main.ts": 'export { default } from "./Page.svelte";\nexport { count } from "./label.svelte.js";',
  "src/label.svelte.ts": "export const count = $state({ value: 0 });",
  "src/Label.svelte": lines(
    '<script lang="ts">',
    "  // #if SERVER",
    "  export let text: number;",
    "  // #else",
    "  export let text: string;",
    "  // #endif",
    "  $: doubled = [text, text];",
    "  $: text, doubled.pop();",
    "</script>",
    "<button on:click on:click={(event) => event.type}>{doubled}</button>",
  ),
  "src/Page.svelte": lines(
    '<script lang="ts">',
    '  import Label from "./Label.svelte";',
    "  const width = window.innerWidth;",
    '  const height: number = typeof window === "undefined" ? 0 : window.innerHeight;',
    "</script>",
    "",
    "😀<Label text={height} />{width}",
    "<!-- #if SERVER -->",
    "{height.length}",
    "<!-- #endif -->",
  ),
});

describe.each(["5.9", "7.1"] as const)("TypeScript %s", (typescript) => {
  test("checks Vue scripts, templates and props", async () => {
    const dir = createProject(VUE, { typescript, packages: ["vue", "@vue/language-core", "@types/node"] });
    link(path.join(dir, "node_modules/@typescript/typescript6"), installed("ts6"));
    const { diagnostics } = await checkProject({ dir });
    expect(places(diagnostics)).toEqual([
      "src/Page.vue:3@node",
      "src/Page.vue:7@browser",
      "src/Page.vue:9@node",
      "src/main.ts:3@node",
    ]);
    expect(diagnostics.slice(0, 3).map(({ column }) => column)).toEqual([15, 13, 13]);
  });

  test("gives a precompile result in a component the type that it has in Node", async () => {
    const script = lines(
      'import { precompile } from "typefold";',
      "const home = precompile(() => process.cwd());",
      "</script>",
    );
    const files = project({
      "src/A.vue": `<script setup lang="ts">\n${script}<template>{{ home.toFixed() }}</template>`,
      "src/B.svelte": `<script lang="ts">\n${script}{home.toFixed()}`,
    });
    const packages = ["vue", "@vue/language-core", "svelte", "svelte2tsx", "@types/node"];
    const dir = createProject(files, { typescript, packages });
    link(path.join(dir, "node_modules/@typescript/typescript6"), installed("ts6"));
    const { diagnostics } = await checkProject({ dir });
    expect(places(diagnostics)).toEqual(["src/A.vue:5@browser,node", "src/B.svelte:5@browser,node"]);
  });

  test("checks Svelte scripts, templates and props, without the DOM in a node profile", async () => {
    const dir = createProject(SVELTE, { typescript, packages: ["svelte", "svelte2tsx", "@types/node"] });
    const { diagnostics } = await checkProject({ dir });
    expect(places(diagnostics)).toEqual([
      "src/Page.svelte:3@node",
      "src/Page.svelte:7@browser",
      "src/Page.svelte:9@node",
    ]);
    expect(diagnostics.map(({ column }) => column)).toEqual([17, 10, 9]);
  });
});

test("reports a component that does not parse", async () => {
  const files = project({ "src/A.vue": "<template>\n<div></template>", "src/B.svelte": "\n\n{#if}" });
  const packages = ["vue", "@vue/language-core", "svelte", "svelte2tsx", "@types/node"];
  const { diagnostics } = await checkProject({
    dir: createProject(files, { typescript: "5.9", packages }),
    profile: "node",
  });
  expect(diagnostics.map(({ file, line, rule }) => `${file}:${line} ${rule}`)).toEqual([
    "src/A.vue:2 syntax",
    "src/B.svelte:3 syntax",
  ]);
});

test("says once for each language that components were skipped", async () => {
  const files = { ...VUE, ...SVELTE, "src/main.ts": "", "src/label.svelte.ts": "" };
  const dir = createProject(files, { typescript: "7.1", packages: ["svelte", "@types/node"] });
  expect((await checkProject({ dir })).diagnostics).toMatchObject(
    [
      {
        rule: "unchecked-component",
        severity: "warning",
        message: /^2 Svelte components were skipped: svelte2tsx/,
      },
      {
        rule: "unchecked-component",
        severity: "warning",
        message: /^3 Vue components were skipped: vue-tsc/,
      },
    ].map((each) => ({ ...each, message: expect.stringMatching(each.message) })),
  );
});

/** A content mapper that gives each file's text as its TypeScript. */
const MAPPER = `
  const { createMessageConnection } = require("vscode-jsonrpc/node");
  const connection = createMessageConnection(process.stdin, process.stdout);
  connection.onRequest((method, { content = "" } = {}) => {
    if (method === "initialize") return { positionEncoding: "utf-16", diagnosticSource: "part" };
    if (method !== "transform") return {};
    return { text: content, extension: ".ts", mappings: [[0, content.length, 0, content.length, 0]] };
  });
  connection.listen();
  process.stdin.on("end", () => process.exit());`;

test("runs a tsconfig's content mappers only when asked to", async () => {
  const dir = createProject(
    {
      ...config({ a: { define: { A: true } }, b: { define: { A: false } } }),
      "tsconfig.json": tsconfig(
        {},
        { include: ["src"], contentMappers: [{ package: "mapper", extensions: [".part", ".vue"] }] },
      ),
      "node_modules/mapper/package.json": JSON.stringify({
        name: "mapper",
        version: "1.0.0",
        typescript: { contentMapper: { exec: ["node", "index.cjs"] } },
      }),
      "node_modules/mapper/index.cjs": MAPPER,
      "src/a.ts": 'import { n } from "./b.part";\nexport const text: string = n;',
      "src/b.part": '\nexport const n: number = "";',
      "src/c.vue": '<!-- #if A -->\nexport const n: number = "";\n<!-- #endif -->',
    },
    { typescript: "7.1", packages: ["vscode-jsonrpc"] },
  );
  expect(runCli(dir, "check")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--run-external-code"),
  });
  expect(runCli(dir, "check", "--run-external-code").status).toBe(1);
  const { diagnostics } = await checkProject({ dir, runExternalCode: true });
  expect(places(diagnostics)).toEqual(["src/a.ts:2@a,b", "src/b.part:2@a,b", "src/c.vue:2@a"]);
});
