import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, tsconfig } from "../compiler/projects.ts";
import { createProject, repository, runCli, runTsc, writeFiles } from "../support/project.ts";
import { config, places } from "./marked.ts";

const options = { typescript: "7.0" as const, packages: ["@types/node"] };

function blocksOf(page: string) {
  const text = fs.readFileSync(path.join(repository, "docs", page), "utf8");
  return [...text.matchAll(/^```\w+\n([^]*?)^```/gm)].map(([, block]) => block!);
}

test("the client-server example: check and tsc disagree both ways", async () => {
  const files = contentsOf(path.join(repository, "examples/client-server"));
  const dir = createProject(files, options);
  expect(runTsc("7.0", dir).stdout.match(/^\S+(?=\()|TS\d+/gm)).toEqual([
    "src/shared/environment.ts",
    "TS2451",
    "src/shared/environment.ts",
    "TS2451",
  ]);
  expect(places((await checkProject({ dir })).diagnostics)).toEqual(["src/shared/note.ts:10@browser"]);

  const cured = files["src/shared/note.ts"]!.replace(/Buffer\.from.*"\)/, "encodeURIComponent(note.text)");
  writeFiles(dir, { "src/shared/note.ts": cured });
  expect(await checkProject({ dir })).toEqual({ diagnostics: [] });
});

test("docs/profiles.md shows what the command prints", () => {
  const [configuration, source, session] = blocksOf("profiles.md");
  const files = {
    "typefold.config.ts": configuration!,
    "src/where.ts": source!,
    "tsconfig.json": tsconfig(),
  };
  expect(`$ typefold check\n${runCli(createProject(files, options), "check").stdout}`).toBe(session);
});

test("the rules' pages show a fault, and a cure that works", () => {
  const [unguarded, guarded] = blocksOf("rules/unguarded-global.md");
  const files = {
    ...config({ web: { define: { PLATFORM: "web" }, optionalGlobals: ["BigInt"] } }),
    "tsconfig.json": tsconfig(),
    "src/branch.ts": blocksOf("rules/unchecked-branch.md")[0]!,
    "src/guarded.ts": guarded!,
    "src/unguarded.ts": unguarded!,
  };
  const { stdout } = runCli(createProject(files, options), "check", "--coverage", "--format", "json");
  expect(JSON.parse(stdout).diagnostics).toMatchObject([
    { file: "src/branch.ts", rule: "unchecked-branch" },
    { file: "src/unguarded.ts", rule: "unguarded-global" },
  ]);
});
