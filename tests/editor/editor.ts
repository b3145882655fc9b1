// An editor as the tests need one: the packed package beside a compiler, and buffers that a real tsserver follows.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Lines } from "../../dist/src/source/lines.js";
import { tsconfig } from "../compiler/projects.ts";
import { compilers, installed, link, temporaryFolder, writeFiles } from "../support/project.ts";
import { packedTarball } from "../support/tarball.ts";
import { startTsserver } from "./tsserver.mjs";

interface Location {
  line: number;
  offset: number;
}
interface Change {
  start: Location;
  end: Location;
  newText: string;
}
interface FileChanges {
  fileName: string;
  textChanges: Change[];
}

export const PROFILES = {
  browser: { define: { WEB: true }, lib: ["es2022", "webworker"], exclude: ["src/server"] },
  node: { define: { WEB: false }, lib: ["es2022"] },
};

export const withPlugin = (options: object = {}, profile = "browser") =>
  tsconfig({ noEmit: true, plugins: [{ name: "typefold/editor", profile }], ...options });

export async function startEditor(version: "5.9" | "6.0") {
  const root = temporaryFolder();
  const modules = path.join(root, "node_modules");
  fs.mkdirSync(path.join(modules, "typefold"), { recursive: true });
  execFileSync("tar", ["-xzf", packedTarball(), "--strip-components=1"], {
    cwd: path.join(modules, "typefold"),
  });
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(modules, "typefold/package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) link(path.join(modules, name), installed(name));
  // A copy, since tsserver looks for plugins from its own real path.
  fs.cpSync(installed(compilers[version]), path.join(modules, "typescript"), { recursive: true });
  const log = path.join(root, "tsserver.log");
  const server = await startTsserver(path.join(modules, "typescript/lib/tsserver.js"), [
    "--logFile",
    log,
    "--logVerbosity",
    "normal",
  ]);
  const opened = new Set<string>();
  let count = 0;

  /** Closes the last project's files, and lays out a new one. */
  async function project(files: Record<string, string>) {
    await server.request("updateOpen", { closedFiles: [...opened] });
    opened.clear();
    const dir = path.join(root, `app ${++count}`);
    const logStart = fs.readFileSync(log, "utf8").length;
    writeFiles(dir, {
      "package.json": '{ "name": "app", "type": "module" }',
      "tsconfig.json": withPlugin(),
      "typefold.config.json": JSON.stringify({ profiles: PROFILES }),
      ...files,
    });
    const buffers = new Map<string, string>();
    const pathOf = (name: string) => path.resolve(dir, name);
    const text = (name: string) => buffers.get(pathOf(name)) ?? fs.readFileSync(pathOf(name), "utf8");
    const locationOf = (name: string, offset: number): Location => {
      const { line, column } = new Lines(text(name)).positionAt(offset);
      return { line, offset: column };
    };
    const offsetOf = (name: string, { line, offset }: Location) =>
      new Lines(text(name)).offsetAt({ line, column: offset });

    async function open(name: string) {
      const file = pathOf(name);
      if (!opened.has(file))
        await server.request("updateOpen", { openFiles: [{ file, fileContent: text(name) }] });
      opened.add(file);
      return file;
    }

    async function apply(changes: FileChanges[]) {
      for (const { fileName, textChanges } of changes) {
        await open(fileName);
        const edits = textChanges.map(
          ({ start, end, newText }) => [offsetOf(fileName, start), offsetOf(fileName, end), newText] as const,
        );
        const sorted = edits.toSorted((a, b) => a[0] - b[0]);
        const changed = sorted.reduceRight(
          (all, [start, end, added]) => all.slice(0, start) + added + all.slice(end),
          text(fileName),
        );
        const whole = {
          start: locationOf(fileName, 0),
          end: locationOf(fileName, text(fileName).length),
          newText: changed,
        };
        await server.request("updateOpen", {
          changedFiles: [{ fileName: pathOf(fileName), textChanges: [whole] }],
        });
        buffers.set(pathOf(fileName), changed);
      }
    }

    const ask = async (command: string, name: string, rest: object = {}) =>
      server.request(command, { file: await open(name), ...rest });
    /** The place right after the last `word` in a file. */
    const after = (name: string, word: string) =>
      locationOf(name, text(name).lastIndexOf(word) + word.length);
    const diagnostics = async (name: string) => [
      ...(await ask("syntacticDiagnosticsSync", name)),
      ...(await ask("semanticDiagnosticsSync", name)),
    ];

    return {
      dir,
      text,
      open,
      ask,
      after,
      apply,
      diagnostics,
      log: () =>
        fs
          .readFileSync(log, "utf8")
          .slice(logStart)
          .split("\n")
          .filter((line) => line.includes("typefold: "))
          .join("\n"),
      spanText: (name: string, { start, end }: Change) =>
        text(name).slice(offsetOf(name, start), offsetOf(name, end)),
      /** Each as "line rule". */
      errors: async (name: string) =>
        (await diagnostics(name))
          .map(
            (each) =>
              `${each.start.line} ${each.source === "typefold" ? /\(([\w-]+)\)$/m.exec(each.text)![1] : `TS${each.code}`}`,
          )
          .sort(),
      async replace(name: string, old: string, newText: string) {
        const start = text(name).lastIndexOf(old);
        await apply([
          {
            fileName: name,
            textChanges: [
              { start: locationOf(name, start), end: locationOf(name, start + old.length), newText },
            ],
          },
        ]);
      },
      fixesFor: (name: string, { start, end, code }: Change & { code: number }) =>
        ask("getCodeFixes", name, {
          startLine: start.line,
          startOffset: start.offset,
          endLine: end.line,
          endOffset: end.offset,
          errorCodes: [code],
        }),
      complete: (name: string, word: string, rest: object = {}) =>
        ask("completionInfo", name, { ...after(name, word), ...rest }),
      async accept(name: string, word: string, entry: { name: string; source: string; data: object }) {
        const entryNames = [{ name: entry.name, source: entry.source, data: entry.data }];
        const [details] = await ask("completionEntryDetails", name, { ...after(name, word), entryNames });
        await apply(details.codeActions.flatMap(({ changes }: { changes: FileChanges[] }) => changes));
        return details;
      },
      async rename(name: string, word: string, to: string) {
        const { locs } = await ask("rename", name, after(name, word));
        type Place = Change & { prefixText?: string; suffixText?: string };
        const changeOf = ({ start, end, prefixText = "", suffixText = "" }: Place) => ({
          start,
          end,
          newText: prefixText + to + suffixText,
        });
        await apply(
          locs.map((group: { file: string; locs: Place[] }) => ({
            fileName: group.file,
            textChanges: group.locs.map(changeOf),
          })),
        );
      },
    };
  }
  return { server, project };
}

export type Editor = Awaited<ReturnType<typeof startEditor>>;
