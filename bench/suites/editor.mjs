// A warm completion in a real tsserver (TypeScript 6), with the plugin against without it.
// The project has 200 modules with directives and declares date-fns. Each round types one letter of a name
// and asks for completions with auto-imports, as an editor does, 20 times over. The time is the client's, so it
// includes the update of the program and the transfer of the list. Both servers run at once and take turns.
import fs from "node:fs";
import path from "node:path";
import { startTsserver } from "../../tests/editor/tsserver.mjs";
import { race, repository, scratch } from "../measure.mjs";

const KEYSTROKES = 20;

const moduleText = (at) =>
  `// #if !DEBUG\nexport const quiet${at} = ${at};\n// #endif\nexport const addItem${at} = (n: number) => n + ${at};\n`;

const HEAD =
  'import { format } from "date-fns";\n// #if DEBUG\nformat(0, "y");\n// #endif\nexport const value = ';

async function open(plugins) {
  const compilerOptions = { strict: true, module: "preserve", lib: ["es2022"], types: [], plugins };
  const dir = scratch({
    "package.json": JSON.stringify({ type: "module", dependencies: { "date-fns": "*" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "typefold.config.json": JSON.stringify({ define: { DEBUG: true } }),
    "src/main.ts": `${HEAD}a`,
    ...Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`src/m${at}.ts`, moduleText(at)])),
  });
  const script = fs.realpathSync(path.join(repository, "node_modules/ts6/lib/tsserver.js"));
  const server = await startTsserver(script, ["--pluginProbeLocations", dir]);
  const file = path.join(dir, "src/main.ts");
  await server.request("updateOpen", { openFiles: [{ file, fileContent: `${HEAD}a` }] });
  const hints = await server.request("suggestionDiagnosticsSync", { file: path.join(dir, "src/m0.ts") });
  const start = { line: 5, offset: HEAD.length - HEAD.lastIndexOf("\n") };
  let typed = "a";

  async function complete(word) {
    const change = { start, end: { ...start, offset: start.offset + typed.length }, newText: word };
    typed = word;
    await server.request("updateOpen", { changedFiles: [{ fileName: file, textChanges: [change] }] });
    return server.request("completionInfo", { file, line: start.line, offset: start.offset + word.length });
  }
  return { server, complete, isFolded: hints.some(({ source }) => source === "typefold") };
}

export default async function editor() {
  const [plain, typefold] = [await open([]), await open([{ name: "typefold/editor" }])];
  try {
    if (!typefold.isFolded) throw new Error("tsserver did not load the plugin.");
    while ((await typefold.complete("a")).isIncomplete);
    const rows = [];
    for (const [work, words] of [
      ["A warm completion of a few letters", ["a", "ad", "add", "addD"]],
      ["A warm completion of nothing typed", [" ", "  "]],
    ]) {
      const sizes = {};
      const typing =
        (name, { complete }) =>
        async () => {
          for (let at = 0; at < KEYSTROKES; at++)
            sizes[name] = (await complete(words[at % words.length])).entries.length;
        };
      const times = await race(
        { plain: typing("plain", plain), typefold: typing("typefold", typefold) },
        { warmUps: 2 },
      );
      const each = (name) => `${(times[name] / KEYSTROKES).toFixed(1)} ms for ${sizes[name]} entries`;
      const detail = `${each("typefold")}, against ${each("plain")}`;
      rows.push({
        work: `${work}, against no plugin`,
        ratio: times.typefold / times.plain,
        detail,
      });
    }
    return rows;
  } finally {
    await Promise.all([plain.server.stop(), typefold.server.stop()]);
  }
}
