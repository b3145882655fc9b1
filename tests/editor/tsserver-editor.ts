// An editor on a real tsserver, with the packed package beside the compiler.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Lines } from "../../dist/src/source/lines.js";
import { compilers, installed, link, temporaryFolder, writeFiles } from "../support/project.ts";
import { packedTarball } from "../support/tarball.ts";
import {
  projectFiles,
  TestEditor,
  type Completion,
  type Edit,
  type ProjectChoice,
  type Shown,
} from "./editor.ts";
import { startTsserver } from "./tsserver.mjs";

type Server = Awaited<ReturnType<typeof startTsserver>>;
type Location = { line: number; offset: number };
type Change = { start: Location; end: Location; newText: string };
type FileChanges = { fileName: string; textChanges: Change[] };

export class TsserverEditor extends TestEditor {
  readonly opened: string[] = [];
  readonly #server: Server;
  readonly #log: () => string;

  constructor(dir: string, server: Server, log: () => string) {
    super(dir);
    this.#server = server;
    this.#log = log;
  }

  #location(name: string, offset: number): Location {
    const { line, column } = new Lines(this.text(name)).positionAt(offset);
    return { line, offset: column };
  }

  #editsOf(changes: FileChanges[]): Edit[] {
    return changes.flatMap(({ fileName: file, textChanges }) => {
      const offsetOf = ({ line, offset }: Location) =>
        new Lines(this.text(file)).offsetAt({ line, column: offset });
      return textChanges.map(({ start, end, newText }) => ({
        file,
        start: offsetOf(start),
        end: offsetOf(end),
        text: newText,
      }));
    });
  }

  #applyChanges = (changes: FileChanges[]) => this.apply(this.#editsOf(changes));
  #scopeOf = async (name: string) => ({ type: "file", args: { file: await this.open(name) } });

  after = (name: string, word: string) => this.#location(name, this.offsetAfter(name, word));

  async ask(command: string, name: string, rest: object = {}) {
    return this.#server.request(command, { file: await this.open(name), ...rest });
  }

  protected didOpen(file: string, fileContent: string) {
    this.opened.push(file);
    return this.#server.request("updateOpen", { openFiles: [{ file, fileContent }] });
  }

  protected willChange(fileName: string, edits: Edit[]) {
    // tsserver applies a list from its end.
    const textChanges = edits.toReversed().map(({ start, end, text }) => ({
      start: this.#location(fileName, start),
      end: this.#location(fileName, end),
      newText: text,
    }));
    return this.#server.request("updateOpen", { changedFiles: [{ fileName, textChanges }] });
  }

  async diagnostics(name: string): Promise<Shown[]> {
    const all = [];
    for (const kind of ["syntactic", "semantic", "suggestion"])
      all.push(...(await this.ask(`${kind}DiagnosticsSync`, name)));
    return all.map((raw) => {
      const [span] = this.#editsOf([{ fileName: name, textChanges: [raw] }]);
      return {
        line: raw.start.line,
        rule: raw.source === "typefold" ? (/\(([\w-]+)\)$/m.exec(raw.text)?.[1] ?? "") : `TS${raw.code}`,
        severity: raw.category === "suggestion" ? "hint" : raw.category,
        marked: this.text(name).slice(span!.start, span!.end),
        isFaded: raw.reportsUnnecessary === true,
        raw,
      };
    });
  }

  async hover(name: string, word: string) {
    return (await this.ask("quickinfo", name, this.after(name, word)))?.displayString;
  }

  async complete(name: string, word: string): Promise<Completion[]> {
    const list = await this.ask("completionInfo", name, this.after(name, word));
    return (list?.entries ?? []).map((raw: Completion) => ({ name: raw.name, source: raw.source, raw }));
  }

  async accept(name: string, word: string, { raw }: Pick<Completion, "raw">) {
    const entryNames = [{ name: raw.name, source: raw.source, data: raw.data }];
    const [details] = await this.ask("completionEntryDetails", name, {
      ...this.after(name, word),
      entryNames,
    });
    await this.#applyChanges(
      details.codeActions.flatMap(({ changes }: { changes: FileChanges[] }) => changes),
    );
    return details;
  }

  async fixes(name: string, { raw: { start, end, code } }: Shown) {
    const range = {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
    };
    const fixes: { description: string; changes: FileChanges[] }[] = await this.ask("getCodeFixes", name, {
      ...range,
      errorCodes: [code],
    });
    return fixes.map(({ description, changes }) => ({ title: description, edits: this.#editsOf(changes) }));
  }

  async addAllImports(name: string) {
    const request = { scope: await this.#scopeOf(name), fixId: "fixMissingImport" };
    await this.#applyChanges((await this.#server.request("getCombinedCodeFix", request)).changes);
  }

  async format(name: string) {
    const end = this.#location(name, this.text(name).length);
    const textChanges = await this.ask("format", name, {
      line: 1,
      offset: 1,
      endLine: end.line,
      endOffset: end.offset,
    });
    await this.#applyChanges([{ fileName: name, textChanges }]);
  }

  async organizeImports(name: string) {
    await this.#applyChanges(
      await this.#server.request("organizeImports", { scope: await this.#scopeOf(name) }),
    );
  }

  async rename(name: string, word: string, to: string) {
    type Place = Change & { prefixText?: string; suffixText?: string };
    const groups: { file: string; locs: Place[] }[] = (await this.ask("rename", name, this.after(name, word)))
      .locs;
    const changeOf = ({ prefixText = "", suffixText = "", ...span }: Place) => ({
      ...span,
      newText: prefixText + to + suffixText,
    });
    await this.#applyChanges(
      groups.map(({ file, locs }) => ({ fileName: file, textChanges: locs.map(changeOf) })),
    );
  }

  async renameFile(from: string, to: string) {
    const request = { oldFilePath: this.pathOf(from), newFilePath: this.pathOf(to) };
    await this.#applyChanges(await this.#server.request("getEditsForFileRename", request));
  }

  problems() {
    return this.#log()
      .split("\n")
      .filter((line) => line.includes("typefold: the plugin"))
      .join("\n");
  }
}

export async function startTsserverEditor(version: "5.9" | "6.0") {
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
  let last: TsserverEditor | undefined;
  let count = 0;

  /** Closes the last project's files, and lays out a new one. */
  async function project(files: Record<string, string>, choice: ProjectChoice = {}) {
    await server.request("updateOpen", { closedFiles: last?.opened ?? [] });
    const dir = path.join(root, `app ${++count}`);
    const logStart = fs.readFileSync(log, "utf8").length;
    writeFiles(dir, projectFiles(files, choice));
    return (last = new TsserverEditor(dir, server, () => fs.readFileSync(log, "utf8").slice(logStart)));
  }
  return { server, project };
}
