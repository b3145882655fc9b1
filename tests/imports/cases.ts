// Runs many small cases in one project, since starting a compiler is what takes time.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { checkProject } from "../../dist/src/api.js";
import { contentsOf, tsconfig } from "../compiler/projects.ts";
import { createProject, link, installed, type CompilerVersion } from "../support/project.ts";
import { declaring } from "./packages.ts";

/** Paths are relative to the case's own folder under `src`. */
export interface Case {
  files: Record<string, string>;
  /** The text of each file that `--fix` changes. */
  fixed?: Record<string, string>;
  /** What is reported without `--fix`, as "file:line rule", with "@profile" unless it is in all. Checked if given. */
  found?: string[];
  /** What is reported after `--fix`. */
  left?: string[];
  /** Part of some help text without `--fix`. */
  help?: string;
}

export interface Setting {
  options?: object;
  /** Relative to the project. */
  files?: Record<string, string>;
  profiles?: Record<string, object>;
  typescript?: CompilerVersion;
  links?: (dir: string) => Record<string, string>;
  packages?: string[];
}

type Diagnostics = Awaited<ReturnType<typeof checkProject>>["diagnostics"];

export function testCases(setting: Setting, cases: Record<string, Case>) {
  const { options, files, profiles = { main: {} }, typescript = "7.0", links, packages = [] } = setting;
  const folders = Object.values(cases).map((_, at) => `src/c${at}/`);
  let dir: string;
  let found: Diagnostics, left: Diagnostics, again: Diagnostics;
  let before: Record<string, string>, unfixed: typeof before, fixed: typeof before;

  beforeAll(async () => {
    const own = Object.values(cases).flatMap((each, at) =>
      Object.entries(each.files).map(([name, text]) => [folders[at] + name, text]),
    );
    dir = createProject(
      {
        "package.json": declaring([]),
        "tsconfig.json": tsconfig({ noEmit: true, ...options }),
        "typefold.config.json": JSON.stringify({ profiles }),
        ...files,
        ...Object.fromEntries(own),
      },
      { typescript },
    );
    for (const name of packages) link(path.join(dir, "node_modules", name), installed(name));
    for (const [from, to] of Object.entries(links?.(dir) ?? {})) link(path.join(dir, from), to);
    before = contentsOf(dir);
    found = (await checkProject({ dir })).diagnostics;
    unfixed = contentsOf(dir);
    left = (await checkProject({ dir, fix: true })).diagnostics;
    fixed = contentsOf(dir);
    again = (await checkProject({ dir, fix: true })).diagnostics;
  });

  test("nothing changes without --fix, or with a second one", () => {
    expect(unfixed).toEqual(before);
    expect(contentsOf(dir)).toEqual(fixed);
    expect(again).toEqual(left);
    expect(left.filter(({ file }) => !file.startsWith("src/c"))).toEqual([]);
  });

  test.each(Object.keys(cases).map((title, at) => [title, at] as const))("%s", (title, at) => {
    const [wanted, folder] = [cases[title]!, folders[at]!];
    const own = (all: Diagnostics) => all.filter(({ file }) => file.startsWith(folder));
    const places = (all: Diagnostics) =>
      own(all).map(({ file, line, rule, profiles: having = [] }) => {
        const only = having.length < Object.keys(profiles).length ? `@${having}` : "";
        return `${file.slice(folder.length)}:${line} ${rule}${only}`;
      });
    const texts = Object.keys(wanted.files).map((name) => [
      name,
      fs.readFileSync(path.join(dir, folder, name), "utf8"),
    ]);
    expect(Object.fromEntries(texts)).toEqual({ ...wanted.files, ...wanted.fixed });
    expect(places(left)).toEqual(wanted.left ?? []);
    if (wanted.found) expect(places(found)).toEqual(wanted.found);
    if (wanted.help)
      expect(
        own(found)
          .map(({ help }) => help)
          .join("\n"),
      ).toContain(wanted.help);
  });
}

/** A case in which `--fix` puts `added` before the text of one file. */
export const prepends = (added: string, text: string, others: Case["files"] = {}, name = "a.ts"): Case => ({
  files: { [name]: text, ...others },
  fixed: { [name]: added + text },
});

/** A case in which `--fix` turns the text of one file into another. */
export const rewrites = (text: string, into: string, others: Case["files"] = {}, name = "a.ts"): Case => ({
  files: { [name]: text, ...others },
  fixed: { [name]: into },
});

export const DEBUG_PROFILES = { dev: { define: { DEBUG: true } }, prod: { define: { DEBUG: false } } };
