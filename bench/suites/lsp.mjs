// `typefold lsp` against the compiler's own `tsc --lsp`, on TypeScript 7.1 and 7.0.
// The project has 2,000 modules in 40 folders, a tenth of them with directives. Each imports two others, and each
// folder has a barrel. A round is 20 keystrokes, each followed by one request. The time is the client's, so it
// includes the update of the program and the transfer of the answer. The servers run at once and take turns.
// A second `tsc --lsp` has the files with directives open, as typefold must keep them, to show what that alone costs.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { startLsp } from "../../tests/editor/lsp-client.mjs";
import { race, repository, scratch } from "../measure.mjs";

const [FOLDERS, PER_FOLDER, KEYSTROKES] = [40, 49, 20];
const VERBS = "add build check draw emit find group hash join keep list map open parse read send".split(" ");

const nameOf = (at) => `${VERBS[at % VERBS.length]}Item${at}`;
const pathOf = (at) => `f${Math.floor(at / PER_FOLDER)}/m${at}`;

function moduleText(at) {
  const used = [...new Set([at - 1, at >> 1])].filter((each) => each >= 0 && each !== at);
  return [
    ...used.map((each) => `import { ${nameOf(each)} } from "../${pathOf(each)}";`),
    `export interface Shape${at} { id: number; name: string; tags: string[] }`,
    `export function ${nameOf(at)}(id: number): Shape${at} {`,
    `  const tags: string[] = [${used.map((each) => `${nameOf(each)}(id).name`).join(", ")}];`,
    ...(at % 49 < 5
      ? ["  // #if DEBUG", '  tags.push("debug");', "  // #else", "  tags.sort();", "  // #endif"]
      : []),
    "  return { id, name: tags.join(), tags };",
    "}\n",
  ].join("\n");
}

const HEAD = [
  `import { ${nameOf(1959)} } from "./f39";`,
  `const shape = ${nameOf(1959)}(1);`,
  "// #if DEBUG",
  "console.log(shape);",
  "// #else",
  "console.info(shape);",
  "// #endif",
  "export const value = ",
].join("\n");

function project(compiler) {
  const files = {
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, module: "preserve", types: [] } }),
    "typefold.config.json": JSON.stringify({
      profiles: {
        debug: { define: { DEBUG: true }, lib: ["es2022", "dom"] },
        release: { define: { DEBUG: false } },
      },
    }),
    "src/main.ts": HEAD,
  };
  for (let at = 0; at < FOLDERS * PER_FOLDER; at++) {
    const barrel = `src/${path.dirname(pathOf(at))}/index.ts`;
    files[`src/${pathOf(at)}.ts`] = moduleText(at);
    files[barrel] = `${files[barrel] ?? ""}export * from "./m${at}";\n`;
  }
  const dir = scratch(files);
  fs.symlinkSync(compiler, path.join(dir, "node_modules/typescript"), "junction");
  return dir;
}

async function open(cwd, args) {
  const began = performance.now();
  const server = await startLsp(process.execPath, args, { cwd });
  const uri = pathToFileURL(path.join(cwd, "src/main.ts")).href;
  const start = { line: HEAD.split("\n").length - 1, character: HEAD.length - HEAD.lastIndexOf("\n") - 1 };
  const endOf = (word) => ({ ...start, character: start.character + word.length });
  let [typed, version] = ["", 1];
  await server.notify("textDocument/didOpen", {
    textDocument: { uri, languageId: "typescript", version, text: HEAD },
  });

  async function typeAndAsk(word, method) {
    const contentChanges = [{ range: { start, end: endOf(typed) }, text: word }];
    typed = word;
    await server.notify("textDocument/didChange", {
      textDocument: { uri, version: ++version },
      contentChanges,
    });
    return server.request(`textDocument/${method}`, { textDocument: { uri }, position: endOf(word) });
  }
  const { items } = await typeAndAsk("1", "diagnostic");
  const isFolded = items.some(({ source }) => source === "typefold");
  return { server, typeAndAsk, isFolded, startMs: performance.now() - began };
}

async function openFilesWithDirectives({ server }, dir) {
  for (let at = 0; at < FOLDERS * PER_FOLDER; at++) {
    const [uri, text] = [pathToFileURL(path.join(dir, `src/${pathOf(at)}.ts`)).href, moduleText(at)];
    const textDocument = { uri, languageId: "typescript", version: 1, text };
    if (text.includes("#if")) await server.notify("textDocument/didOpen", { textDocument });
  }
}

const WORK = [
  ["Diagnostics after a keystroke", "diagnostic", ["shape", "shape.id", "shape.i", "shape.name", "shap"]],
  ["Completion of a member", "completion", ["shape.", "shape.n", "shape.na"]],
  ["Completion with auto-imports", "completion", ["p", "pa", "par", "pars"]],
];

async function measure(version, folder) {
  const compiler = fs.realpathSync(path.join(repository, "node_modules", folder));
  const dir = project(compiler);
  const tsc = [path.join(compiler, "bin/tsc"), "--lsp", "--stdio"];
  const plain = await open(dir, tsc);
  const typefold = await open(dir, [path.join(repository, "dist/src/cli/bin.js"), "lsp"]);
  const opened = await open(dir, tsc);
  try {
    await openFilesWithDirectives(opened, dir);
    if (!typefold.isFolded) throw new Error("typefold lsp did not apply the profile.");
    const rows = [];
    while ((await typefold.typeAndAsk("parseItem1", "completion")).isIncomplete);
    for (const [work, method, words] of WORK) {
      const sizes = {};
      const typing =
        (name, { typeAndAsk }) =>
        async () => {
          for (let at = 0; at < KEYSTROKES; at++)
            sizes[name] = (await typeAndAsk(words[at % words.length], method)).items.length;
        };
      const times = await race(
        {
          plain: typing("plain", plain),
          opened: typing("opened", opened),
          typefold: typing("typefold", typefold),
        },
        { warmUps: 2 },
      );
      const each = (name) => `${(times[name] / KEYSTROKES).toFixed(1)} ms for ${sizes[name]} items`;
      rows.push({
        work: `${work} on ${version}, against tsc --lsp`,
        ratio: times.typefold / times.plain,
        detail: `${each("typefold")}, against ${each("plain")}, or ${each("opened")} with those files open`,
      });
    }
    const start = {
      work: `From the start to the first diagnostics on ${version}, once`,
      ratio: typefold.startMs / plain.startMs,
      detail: `${typefold.startMs.toFixed(0)} ms, against ${plain.startMs.toFixed(0)} ms`,
    };
    return [...rows, start];
  } finally {
    await Promise.all([plain, opened, typefold].map(({ server }) => server.stop()));
  }
}

export default async function lsp() {
  return [...(await measure("7.1", "typescript")), ...(await measure("7.0", "ts70"))];
}
