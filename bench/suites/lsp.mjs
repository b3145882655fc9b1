// `typefold lsp` against the compiler's own `tsc --lsp`, on TypeScript 7.1 and 7.0. TYPESCRIPT=7.1 picks one.
// The project has 2,000 modules in 40 folders, a tenth of them with directives. Each imports two others, and each
// folder has a barrel. A turn is 5 keystrokes, each followed by one request. The time is the client's, so it
// includes the update of the program and the transfer of the answer. The servers run at once and take turns.
// One process differs from the next by a tenth and more, so all are started anew in each of their six orders.
// The floor is what any proxy pays: it only passes bytes on, to a compiler that has the files with directives open.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { startLsp } from "../../tests/editor/lsp-client.mjs";
import { median, repository, scratch } from "../measure.mjs";

const COMPILERS = { 7.1: "typescript", "7.0": "ts70" };
const [FOLDERS, PER_FOLDER] = [40, 49];
const [SETS, WARM_UPS, TURNS, KEYSTROKES] = [6, 3, 8, 5];
/** typefold asks the compiler for this level, so the floor does too. */
const LOG_WARNINGS = { logVerbosity: 4 };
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

async function open(cwd, args, initializationOptions) {
  const began = performance.now();
  const server = await startLsp(process.execPath, args, { cwd, initializationOptions });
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
const START = "From the start to the first diagnostics";

/** Three things go through all of their six orders as `step` grows. */
function inOrder(things, step) {
  const rotated = things.map((_, at) => things[(at + step) % things.length]);
  return step % 2 ? rotated.toReversed() : rotated;
}

/** Adds one set of processes' figures to `figures`: for each work and server, the time of a keystroke in each turn. */
async function measureSet(dir, commands, set, figures) {
  const servers = [];
  const note = (work, name, ms) => ((figures.times[work] ??= {})[name] ??= []).push(ms);
  try {
    for (const [name, command] of inOrder(Object.entries(commands), set)) {
      const server = { name, ...(await open(dir, ...command)) };
      servers.push(server);
      note(START, name, server.startMs);
      if (name === "typefold" && !server.isFolded) throw new Error("typefold lsp did not apply the profile.");
      if (name === "floor") await openFilesWithDirectives(server, dir);
      while ((await server.typeAndAsk("parseItem1", "completion")).isIncomplete && server.isFolded);
    }
    for (const [work, method, words] of WORK) {
      for (let turn = 0; turn < WARM_UPS + TURNS; turn++) {
        for (const { name, typeAndAsk } of inOrder(servers, set + turn)) {
          const began = performance.now();
          for (let at = turn * KEYSTROKES; at < (turn + 1) * KEYSTROKES; at++) {
            const { items } = await typeAndAsk(words[at % words.length], method);
            figures.sizes[`${work} ${name}`] = items.length;
          }
          if (turn >= WARM_UPS) note(work, name, (performance.now() - began) / KEYSTROKES);
        }
      }
    }
  } finally {
    await Promise.all(servers.map(({ server }) => server.stop()));
  }
}

async function measure(version) {
  const compiler = fs.realpathSync(path.join(repository, "node_modules", COMPILERS[version]));
  const dir = project(compiler);
  const tsc = [path.join(compiler, "bin/tsc"), "--lsp", "--stdio"];
  const commands = {
    plain: [tsc],
    floor: [[path.join(repository, "bench/bare-proxy.mjs"), ...tsc], LOG_WARNINGS],
    typefold: [[path.join(repository, "dist/src/cli/bin.js"), "lsp"]],
  };
  const figures = { times: {}, sizes: {} };
  for (let set = 0; set < SETS; set++) await measureSet(dir, commands, set, figures);
  return [...WORK.map(([work]) => work), START].map((work) => {
    const times = figures.times[work];
    // The machine's speed drifts, so each turn is compared with the plain server's turn beside it.
    const ratiosOf = (name) => times[name].map((ms, at) => ms / times.plain[at]);
    const ratios = ratiosOf("typefold");
    const turns = ratios.length / SETS;
    const bySet = Array.from({ length: SETS }, (_, set) =>
      median(ratios.slice(set * turns, (set + 1) * turns)),
    );
    const spread = `${Math.min(...bySet).toFixed(2)}x to ${Math.max(...bySet).toFixed(2)}x by set`;
    const each = (name) =>
      `${median(times[name]).toFixed(1)} ms${work === START ? "" : ` for ${figures.sizes[`${work} ${name}`]} items`}`;
    const floor = work === START ? "" : `; the floor is ${median(ratiosOf("floor")).toFixed(2)}x`;
    return {
      work: `${work} on ${version}, against tsc --lsp`,
      ratio: median(ratios),
      detail: `${each("typefold")}, against ${each("plain")}; ${spread}${floor}`,
    };
  });
}

export default async function lsp() {
  const chosen = process.env.TYPESCRIPT;
  if (chosen && !Object.hasOwn(COMPILERS, chosen))
    throw new Error(`TYPESCRIPT must be one of ${Object.keys(COMPILERS).join(", ")}.`);
  const rows = [];
  for (const version of chosen ? [chosen] : Object.keys(COMPILERS)) rows.push(...(await measure(version)));
  return rows;
}
