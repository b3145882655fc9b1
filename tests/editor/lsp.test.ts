import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { lines, tsconfig } from "../compiler/projects.ts";
import { declaring } from "../imports/packages.ts";
import { writeFiles } from "../support/project.ts";
import { PROFILES } from "./editor.ts";
import { BRANCHES, testFeatures } from "./features.ts";
import { PULLING_CLIENT } from "./lsp-client.mjs";
import { lspProject, type LspChoice, type LspEditor } from "./lsp-editor.ts";

const PATIENT = { timeout: 60_000 };
const USES_KIND = lines('import { kind } from "./kind";', 'export const web: "web" = kind;');
const UNFOLDED = ["2 TS2451", "4 TS2322", "4 TS2451"];

const childrenOf = ({ server }: LspEditor) =>
  execFileSync("pgrep", ["-P", String(server.child.pid)], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map(Number);

/** A process that has ended but that nobody has collected counts as gone. */
function isRunning(pid: number) {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).includes("Z");
  } catch {
    return false;
  }
}

describe.each(["7.0", "7.1"] as const)("typefold lsp on %s", (version) => {
  const project = (files: Record<string, string>, choice?: LspChoice) => lspProject(version, files, choice);

  testFeatures(project);

  test("folds a file again after it is closed, changed on disk, created or deleted", async () => {
    const app = await project({ "src/kind.ts": BRANCHES, "src/a.ts": USES_KIND });
    await app.replace("src/kind.ts", "#if WEB", "#if !WEB");
    expect(await app.errors("src/a.ts")).toEqual(["2 TS2322"]);
    await app.close("src/kind.ts");
    expect(await app.errors("src/a.ts")).toEqual([]);

    for (const [text, errors] of [
      [BRANCHES.replace("WEB", "!WEB"), ["2 TS2322"]],
      ['export const kind = "web";', []],
      [BRANCHES.replace("WEB", "!WEB"), ["2 TS2322"]],
    ] as const) {
      writeFiles(app.dir, { "src/kind.ts": text });
      await app.changedOnDisk("changed", "src/kind.ts");
      expect(await app.errors("src/a.ts")).toEqual(errors);
    }
    fs.rmSync(app.pathOf("src/kind.ts"));
    await app.changedOnDisk("deleted", "src/kind.ts");
    expect(await app.errors("src/a.ts")).toEqual(["1 TS2307"]);
    writeFiles(app.dir, { "src/kind/index.ts": BRANCHES.replace("WEB", "!WEB") });
    await app.changedOnDisk("created", "src/kind/index.ts");
    expect(await app.errors("src/a.ts")).toEqual(["2 TS2322"]);

    writeFiles(app.dir, { "src/new.ts": "export const unseen = document;" });
    expect(await app.errors("src/new.ts")).toEqual(["1 TS2584"]);
    expect(app.problems()).toBe("");
  });

  test("follows the configuration and the tsconfig, and passes all through while the configuration is faulty", async () => {
    const app = await project(
      { "src/a.ts": `${BRANCHES}export const f = (x) => [].at(x);` },
      { compilerOptions: { strict: false } },
    );
    expect(await app.errors("src/a.ts")).toEqual([]);
    const config = (web: string) =>
      `console.log("noise");\nexport default { profiles: { a: { define: { WEB: ${web} }, lib: ["es2020"] } } };`;
    fs.rmSync(app.pathOf("typefold.config.json"));
    writeFiles(app.dir, { "typefold.config.ts": config("false") });
    expect(await app.errors("src/a.ts")).toEqual(["4 TS2322", "6 TS2550"]);

    writeFiles(app.dir, { "typefold.config.ts": config("(") });
    expect(await app.errors("src/a.ts")).toEqual(UNFOLDED);
    await expect.poll(() => app.problems(), PATIENT).toMatch(/typefold\.config\.ts:2:[^]*plain TypeScript/);

    writeFiles(app.dir, {
      "typefold.config.ts": config("true"),
      "tsconfig.json": `// A comment.\n${tsconfig()}`,
    });
    await app.changedOnDisk("changed", "tsconfig.json");
    expect(await app.errors("src/a.ts")).toEqual(["6 TS2550", "6 TS7006"]);
  });

  test("pushes diagnostics, and watches the disk, for a client that does neither itself", async () => {
    const app = await project({ "src/kind.ts": BRANCHES, "src/a.ts": USES_KIND }, { capabilities: {} });
    expect(app.server.capabilities.diagnosticProvider).toBeUndefined();
    const shown = () =>
      app.server
        .received("textDocument/publishDiagnostics")
        .findLast(({ uri }: { uri: string }) => uri === app.uriOf("src/a.ts"))
        ?.diagnostics.map(({ code }: { code: number }) => code);
    await app.open("src/a.ts");
    await expect.poll(shown, PATIENT).toEqual([]);
    writeFiles(app.dir, { "src/kind.ts": BRANCHES.replace("WEB", "!WEB") });
    await expect.poll(shown, PATIENT).toEqual([2322]);
    await app.replace("src/a.ts", "= kind", "= kind, x = missing");
    await expect.poll(shown, PATIENT).toEqual([2322, 2304]);
    writeFiles(app.dir, { "typefold.config.json": JSON.stringify({ profiles: { node: PROFILES.node } }) });
    await expect.poll(shown, PATIENT).toEqual([2304]);
    await app.close("src/a.ts");
    await expect.poll(shown, PATIENT).toEqual([]);
  });

  test.each(["utf-8", "utf-16"])("counts columns in %s", async (encoding) => {
    const line = 'export const é = [/* #if !WEB */ "😀é漢", /* #endif */ "😀", missing,   1];\r\n';
    const capabilities = { ...PULLING_CLIENT, general: { positionEncodings: [encoding] } };
    const app = await project({ "src/a.ts": `${line}é;\r\n` }, { capabilities });
    expect(app.server.capabilities.positionEncoding).toBe(encoding);
    const marked = async () => (await app.diagnostics("src/a.ts")).map((each) => each.marked);
    expect(await marked()).toEqual(["missing", '"😀é漢",']);
    await app.replace("src/a.ts", "missing", "ü");
    expect(await marked()).toEqual(["ü", '"😀é漢",']);
    await app.format("src/a.ts");
    expect(app.text("src/a.ts")).toBe(`${line.replace("missing,  ", "ü,")}é;\r\n`);
  });

  test("takes no answer for a keystroke that folding changes, or that has a place outside the text", async () => {
    const app = await project({
      "src/a.ts": lines("// #if WEB", "a;", "// #else", "b;", "// #endif", '"😀";'),
    });
    const textDocument = { uri: app.uriOf("src/a.ts") };
    let version = 100;
    async function missingAfter(line: number, character: number, text: string) {
      const range = { start: { line, character }, end: { line, character } };
      const change = {
        textDocument: { ...textDocument, version: ++version },
        contentChanges: [{ range, text }],
      };
      await app.server.notify("textDocument/didChange", change);
      const { items } = await app.server.request("textDocument/diagnostic", { textDocument });
      return items
        .flatMap(({ message }: { message: string }) => /name '(\w+)'/.exec(message)?.[1] ?? [])
        .join();
    }
    expect(await app.errors("src/a.ts")).toEqual(["2 TS2304"]);
    expect(await missingAfter(1, 2, "c;")).toBe("a,c");
    expect(await missingAfter(3, 2, "d;")).toBe("a,c");
    expect(await missingAfter(1, 0, "e;")).toBe("e,a,c");
    expect(await missingAfter(1, 99, "f;")).toBe("e,a,c,f");
    expect(await missingAfter(99, 0, "g;")).toBe("e,a,c,f,g");
    expect(await missingAfter(5, 5, "h;")).toBe("e,a,c,f,h,g");
    expect(await missingAfter(1, 0, '"\ud83d";i;')).toBe("i,e,a,c,f,h,g");
    expect(await missingAfter(0, 7, "!")).toBe("b,d,h,g");
  });

  test("renames from inactive code, and renames a file through its specifier", async () => {
    const capabilities = {
      ...PULLING_CLIENT,
      workspace: { ...PULLING_CLIENT.workspace, fileOperations: {} },
    };
    const inactive = lines("// #if !WEB", 'export { kind as other } from "./kind";', "// #endif");
    const app = await project(
      { "src/kind.ts": BRANCHES, "src/a.ts": USES_KIND, "src/b.ts": inactive },
      { capabilities },
    );
    const moved = await app.ask("rename", "src/a.ts", { ...app.at("src/a.ts", "./ki"), newName: "sort" });
    expect(moved.documentChanges.at(-1)).toMatchObject({ kind: "rename", newUri: app.uriOf("src/sort.ts") });
    expect(
      app
        .editsOf(moved)
        .map(({ file }) => file)
        .sort(),
    ).toEqual(["src/a.ts", "src/b.ts"].map(app.pathOf));

    expect(await app.ask("prepareRename", "src/kind.ts", app.at("src/kind.ts", "const ki"))).not.toBeNull();
    await app.rename("src/kind.ts", "const ki", "sort");
    expect(app.text("src/kind.ts")).toBe(BRANCHES.replaceAll("kind", "sort"));
    expect(app.text("src/a.ts")).toBe(USES_KIND.replace(/ kind/g, " sort"));
    expect(app.text("src/b.ts")).toBe(inactive.replace(" kind", " sort"));
  });

  test("serves project references, a package with its own configuration, and a file outside every tsconfig", async () => {
    const app = await project(
      {
        "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "tsconfig.app.json" }] }),
        "tsconfig.app.json": JSON.stringify({
          ...JSON.parse(tsconfig({ composite: true })),
          include: ["src"],
        }),
        "src/kind.ts": BRANCHES,
        "src/a.ts": `${USES_KIND}self, document;`,
        "tool.ts": BRANCHES,
        "other/package.json": "{}",
        "other/tsconfig.json": tsconfig(),
        "other/typefold.config.json": JSON.stringify({ define: { WEB: false } }),
        "other/src/a.ts": BRANCHES,
      },
      { profile: "browser" },
    );
    expect(await app.errors("src/a.ts")).toEqual(["3 TS2584", "3 TS2695"]);
    expect(await app.errors("tool.ts")).toEqual([]);
    expect(await app.errors("other/src/a.ts")).toEqual(["4 TS2322"]);
    expect(app.problems()).toBe("");
  });

  test("folds what a file outside the tsconfig imports from it, and does not format the tsconfig that it altered", async () => {
    const app = await project({
      "src/kind.ts": BRANCHES.replace("WEB", "!WEB"),
      "tool.ts": lines('import { kind } from "./src/kind";', "export const copy = kind;"),
    });
    const { range } = (await app.ask("definition", "tool.ts", app.at("tool.ts", "= ki")))[0];
    expect(range.start.line).toBe(3);
    const written = app.text("tsconfig.json");
    await app.format("tsconfig.json");
    expect(app.text("tsconfig.json")).toBe(written);
  });

  test("completes and resolves every global that the compiler lists, and passes its warnings alone to the log", async () => {
    const app = await project({ "src/{a}.ts": "const local = 1;\npars" });
    const { items } = await app.ask("completion", "src/{a}.ts", app.at("src/{a}.ts", "pars"));
    const detailOf = async (label: string) => {
      const [item, ...twins] = items.filter((each: { label: string }) => each.label === label);
      expect(twins).toEqual([]);
      return (await app.server.request("completionItem/resolve", item)).detail;
    };
    expect(await detailOf("parseInt")).toContain("parseInt(string: string");
    expect(await detailOf("escape")).toContain("escape(string: string");
    expect(await detailOf("local")).toContain("local: 1");
    expect(await detailOf("typeof")).toBe("typeof");
    expect(await detailOf("globalThis")).toContain("globalThis");
    const logged = app.server
      .received("window/logMessage")
      .map(({ message }: { message: string }) => message);
    expect(logged.join()).not.toContain("textDocument/");
  });

  test("starts the compiler again when it dies, with the unsaved text", async () => {
    const app = await project({ "src/kind.ts": BRANCHES, "src/a.ts": USES_KIND });
    await app.replace(
      "src/a.ts",
      "= kind;",
      '= kind;\nif (typeof self !== "undefined") self.close();\nmissing;',
    );
    expect(await app.errors("src/a.ts")).toEqual(["4 TS2304"]);
    for (const pid of childrenOf(app)) process.kill(pid, "SIGKILL");
    await app.replace("src/a.ts", "missing", "typeof missing");
    expect(await app.errors("src/a.ts")).toEqual(["4 TS2304"]);
  });
});

test("switches the profile by a command, by a question and by a code action", async () => {
  const answers = { "window/showMessageRequest": ({ actions }: { actions: object[] }) => actions[0] };
  const app = await lspProject("7.1", { "src/a.ts": `${BRANCHES}self;` }, { answers });
  const [inactive] = await app.diagnostics("src/a.ts");
  const [action] = await app.actions("src/a.ts", inactive!.raw.range, { only: ["quickfix"] });
  expect(action!.title).toBe('Switch to the profile "node"');
  await app.command(action!.command!.command, ...action!.command!.arguments!);
  expect(await app.errors("src/a.ts")).toEqual(["4 TS2322", "6 TS2304"]);
  expect(await app.command("typefold.listProfiles")).toEqual({
    profile: "node",
    profiles: ["browser", "node"],
    problem: null,
  });
  await expect.poll(() => app.server.received("workspace/diagnostic/refresh"), PATIENT).not.toEqual([]);
  await expect(app.command("typefold.switchProfile", "nod")).rejects.toThrow('Did you mean "node"?');
  await app.command("typefold.switchProfile");
  expect(await app.errors("src/a.ts")).toEqual([]);
});

test.each([
  ["insert", "", ";"],
  ["remove", ";", ""],
])("does not %s a semicolon that inactive code follows", async (semicolons, before, after) => {
  const answers = {
    "workspace/configuration": ({ items }: { items: object[] }) =>
      items.map(() => ({ format: { semicolons } })),
  };
  const head = lines(`let a = "a"${before} // A note.`, "// #if !WEB", "[0].trim()", "// #endif");
  const app = await lspProject("7.1", { "src/a.ts": `${head}a = "b"${before}\n` }, { answers });
  await app.format("src/a.ts");
  expect(app.text("src/a.ts")).toBe(`${head}a = "b"${after}\n`);
});

test.each(["exit", "end of input", "client's death", "SIGTERM", "SIGKILL"])(
  "leaves no process after %s",
  async (how) => {
    const client = spawn("sleep", ["600"]);
    const app = await lspProject("7.1", { "src/a.ts": BRANCHES }, { processId: client.pid! });
    await app.errors("src/a.ts");
    const children = childrenOf(app);
    if (how === "exit") await app.server.request("shutdown").then(() => app.server.notify("exit"));
    else if (how === "end of input") void app.server.stop();
    else if (how === "client's death") client.kill();
    else app.server.child.kill(how);
    expect(await app.server.exited).toBe(how === "exit" ? 0 : how.startsWith("SIG") ? null : 1);
    client.kill();
    await expect.poll(() => children.filter(isRunning), PATIENT).toEqual([]);
  },
);

test.each([
  [{ lib: ["es2022", "dmo"] }, 'no lib "dmo". Did you mean "dom"?'],
  [{ entry: ["src/mian.ts"] }, 'the entry "src/mian.ts" matches no file'],
])("says what is wrong with the profile %j, and passes all through", async (profile, message) => {
  const config = JSON.stringify({ profiles: { browser: { define: { WEB: true }, ...profile } } });
  const app = await lspProject("7.1", { "typefold.config.json": config, "src/a.ts": BRANCHES });
  expect(await app.errors("src/a.ts")).toEqual(UNFOLDED);
  expect(app.problems()).toContain(message);
});

test("keeps up with fast typing in a file that needs the whole of check", async () => {
  const app = await lspProject("7.1", {
    "package.json": declaring(["typefold"]),
    "src/a.ts": lines('import { precompile } from "typefold";', "export const a = precompile(() => 1);"),
  });
  const answers = [];
  for (const letter of "nope") {
    await app.replace("src/a.ts", letter === "n" ? "1);" : ");", `${letter});`);
    answers.push(app.errors("src/a.ts"));
  }
  expect((await Promise.all(answers)).at(-1)).toEqual(["2 TS2304"]);
  expect(app.problems()).toBe("");
});

test("names the plugin to a project on an older compiler", async () => {
  await expect(lspProject("6.0", {})).rejects.toThrow(/needs TypeScript 7.*"typefold\/editor"/);
});
