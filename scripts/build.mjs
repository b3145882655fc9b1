// Builds the package into dist/.
// tsc writes the declarations, and one script for each source, which the unit tests import. The entry
// points are then replaced by bundles, because Node takes over a millisecond to load each ES module.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";

const root = path.resolve(import.meta.dirname, "..");
fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });

// By path: several versions are installed, and each has a `tsc` command.
const tsc = path.join(root, "node_modules/typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: ["ignore", 2, 2] });
if (status !== 0) process.exit(status ?? 1);

// Each folder's `rules/index.ts` lists its rules. Their descriptions are copied for `config/rules.ts`.
const catalog = {};
for (const list of fs.readdirSync(path.join(root, "src")).map((folder) => `${folder}/rules/index.js`)) {
  const file = path.join(root, "dist/src", list);
  if (!fs.existsSync(file)) continue;
  catalog[list.split("/")[0]] = Object.values(await import(pathToFileURL(file))).flat();
}
fs.writeFileSync(path.join(root, "dist/rules.json"), JSON.stringify(catalog));

const plugins = fs.readdirSync(path.join(root, "plugins")).map((file) => `plugins/${path.parse(file).name}`);
const takesOneFileAtATime = (entry) => /\/(?:loader|next|register|jest|bun)$/.test(entry);

// Each group is split on its own, so that it loads few files and nothing that only another needs.
const GROUPS = {
  plugins: plugins.filter((entry) => !takesOneFileAtATime(entry)),
  runtimes: [
    ...plugins.filter(takesOneFileAtATime),
    ...["transformer/thread", "next/loader", "next/sass", "register/async-hooks"].map(
      (name) => `src/hosts/${name}`,
    ),
  ],
  cli: ["src/cli/bin"],
  api: ["src/api"],
  editor: ["src/editor/index", "src/editor/tsserver/check-thread"],
  worker: ["src/precompile/worker/main"],
  markers: ["src/index"],
  assertions: ["src/assertions/index"],
};

// A build waits for the worker to start, and CommonJS starts sooner. Jest's `require` loads nothing else.
const COMMONJS = ["worker", "markers", "assertions"];

/** The source files that one imports statically, however indirectly, with itself. */
function loadedBy(entry, graph) {
  const loaded = new Set([path.join(root, entry)]);
  for (const id of loaded) for (const next of graph.getModuleInfo(id)?.importedIds ?? []) loaded.add(next);
  return loaded;
}

// The compiler waits for `check` to load, which takes thirty chunks if each set of shared files gets its own.
// The lighter entries come first, so that they need not load the rest.
const FIRST_LOADED = ["main.ts", "commands/fold.ts", "commands/check.ts"];
const START_OF_COMMAND = {
  debugName: "start of a command",
  name: (id, graph) => {
    const first = FIRST_LOADED.find((entry) => loadedBy(`src/cli/${entry}`, graph).has(id));
    return first ? path.parse(first).name : null;
  },
};

for (const [name, entries] of Object.entries(GROUPS)) {
  await build({
    cwd: root,
    input: Object.fromEntries(entries.map((entry) => [entry, `./${entry}.ts`])),
    external: (id, _importer, isResolved) => !isResolved && !id.startsWith("."),
    platform: "node",
    output: {
      dir: "dist",
      ...(name === "cli" && { codeSplitting: { groups: [START_OF_COMMAND] } }),
      chunkFileNames: `chunks/${name}/[name]-[hash].js`,
      ...(COMMONJS.includes(name) && { format: "cjs", strict: true, entryFileNames: "[name].cjs" }),
    },
  });
}
// One copy of each type serves both formats, so that `Precompiled` has one identity.
for (const [entry] of [GROUPS.markers, GROUPS.assertions])
  fs.writeFileSync(path.join(root, `dist/${entry}.d.cts`), 'export * from "./index.js";\n');
fs.chmodSync(path.join(root, "dist/src/cli/bin.js"), 0o755);
