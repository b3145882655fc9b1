import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { pathMatcher } from "../../src/source/glob.ts";
import { pathFunctions, realPath } from "../../src/source/paths.ts";
import { retryWhileLocked, writeTextFile } from "../../src/source/write-file.ts";
import { link, temporaryFolder, writeFiles } from "../support/project.ts";

const [posix, windows] = [pathFunctions(path.posix), pathFunctions(path.win32)];

test.each([
  ["C:\\app", "C:\\app\\src\\a.ts", true],
  ["C:\\app", "c:/APP/src/a.ts", true],
  ["C:/app/", "C:\\app", true],
  ["C:\\", "C:\\app", true],
  ["C:\\app", "C:\\app-two\\a.ts", false],
  ["C:\\app", "D:\\app\\a.ts", false],
  ["\\\\server\\share", "//server/share/a.ts", true],
  ["\\\\server\\share", "\\\\server\\other\\a.ts", false],
])("on Windows, whether %s holds %s", (dir, file, inside) => {
  expect(windows.isInside(dir, file)).toBe(inside);
});

test.each([
  ["/app", "/app/..hidden", true],
  ["/", "/app", true],
  ["/app", "/APP/a.ts", false],
  ["/app", "/app\\a.ts", false],
  ["/app/src", "/app", false],
])("elsewhere, whether %s holds %s", (dir, file, inside) => {
  expect(posix.isInside(dir, file)).toBe(inside);
});

test("a file on another drive has no relative path", () => {
  const files = ["C:\\app\\a.ts", "C:\\b.ts", "C:\\app\\..c.ts", "D:\\app\\a.ts"];
  expect(files.map((file) => windows.dottedPath("C:\\app", file))).toEqual([
    "./a.ts",
    "../b.ts",
    "./..c.ts",
    undefined,
  ]);
  expect(windows.relativePath("C:\\app", "D:\\lib\\a.ts")).toBe("D:/lib/a.ts");
});

const home = temporaryFolder();
const root = path.join(home, "app (copy)");
const FILES = [
  "src/(shop)/cart.ts",
  "src/[id]/page.ts",
  "src/i/page.ts",
  "src/shop/cart.ts",
  "src/{a,b}.ts",
  "src/a.ts",
];
writeFiles(root, Object.fromEntries(FILES.map((name) => [name, ""])));
link(path.join(home, "linked"), root);

test("the real path of a file that does not exist yet", () => {
  expect(realPath(path.join(home, "linked/new/a.ts"))).toBe(path.join(root, "new/a.ts"));
});

test.each([
  ["src/(shop)", ["src/(shop)/cart.ts"]],
  ["./src/(shop)/", ["src/(shop)/cart.ts"]],
  ["src\\(shop)", ["src/(shop)/cart.ts"]],
  ["src/\\(shop\\)/*.ts", ["src/(shop)/cart.ts"]],
  ["src/[id]/**/*.ts", ["src/[id]/page.ts"]],
  ["src/[ij]", ["src/i/page.ts"]],
  ["src/{a,b}.ts", ["src/{a,b}.ts"]],
  ["src/{a,c}.ts", ["src/a.ts"]],
  ["**/cart.ts", ["src/(shop)/cart.ts", "src/shop/cart.ts"]],
  ["<root>/src/*/page.ts", ["src/[id]/page.ts", "src/i/page.ts"]],
  ["../linked/src/shop", ["src/shop/cart.ts"]],
  ["src/sho", []],
])("the pattern %s", (pattern, covered) => {
  const matches = pathMatcher(pattern.replace("<root>", root), root);
  expect(FILES.filter((name) => matches(path.join(root, name)))).toEqual(covered);
});

test("a written file keeps its mode, owner and hard links", () => {
  const dir = temporaryFolder();
  writeFiles(dir, { "a.ts": "old", "b.ts": "old" });
  const [a, b, twin] = ["a.ts", "b.ts", "twin.ts"].map((name) => path.join(dir, name));
  fs.chmodSync(a, 0o750);
  if (process.getuid?.() === 0) fs.chownSync(a, 1234, 4321);
  fs.linkSync(b, twin);
  const { mode, uid, gid } = fs.statSync(a);
  for (const file of [a, b]) writeTextFile(file, { text: "new", encoding: "utf-8" });
  expect(fs.statSync(a)).toMatchObject({ mode, uid, gid });
  expect(fs.readdirSync(dir).map((name) => fs.readFileSync(path.join(dir, name), "utf8"))).toEqual([
    "new",
    "new",
    "new",
  ]);
});

test("a rename is tried again on EPERM, and on nothing else", () => {
  const failing =
    (...codes: string[]) =>
    () => {
      if (codes.length > 0) throw Object.assign(new Error(codes[0]), { code: codes.shift() });
    };
  expect(() => retryWhileLocked(failing("EPERM", "EPERM"))).not.toThrow();
  expect(() => retryWhileLocked(failing("EPERM", "ENOSPC"))).toThrow("ENOSPC");
});
