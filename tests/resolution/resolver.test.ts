import path from "node:path";
import ts from "ts5";
import { describe, expect, test } from "vitest";
import { entryPoints } from "../../src/resolution/entry-points.ts";
import { ImportResolver } from "../../src/resolution/import-resolver.ts";
import { readImportSettings } from "../../src/resolution/import-settings.ts";
import { TypeResolver } from "../../src/resolution/type-resolver.ts";
import { satisfiesRange } from "../../src/resolution/version-range.ts";
import { link, temporaryFolder, writeFiles } from "../support/project.ts";

const empty = (folder: string, names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [path.join(folder, name), "export {};"]));
const installedPackage = (name: string, manifest: object, names: string) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, ...manifest }),
  ...empty(`node_modules/${name}`, names),
});

const dir = temporaryFolder();
writeFiles(dir, {
  "package.json": JSON.stringify({
    name: "self",
    type: "module",
    exports: { "./a": "./a.js" },
    imports: {
      "#lib/*": "./lib/*.js",
      "#mapped": "mapped",
      "#side": { node: "./a.js", worker: "./e.js", default: "./b.js" },
    },
  }),
  ...empty(
    ".",
    "a.d.ts b.ts b.d.ts c.d.mts d.d.cts e.tsx f.d.css.ts g.css.d.ts h.js lib/index.d.ts lib/x.d.ts a.ios.ts button.ios.ts generated/made.ts",
  ),
  ...installedPackage(
    "mapped",
    {
      exports: {
        ".": { import: "./i.mjs", require: { types: "./r.d.cts" } },
        "./*": "./dist/*.js",
        "./*.js": "./dist/*.js",
        "./private/*": null,
        "./fallback": [{ worker: "./w.js" }, "./absent.js", "./dist/one.js"],
        "./versioned": { "types@<5": "./w.d.ts", "types@>=5": "./dist/one.d.ts" },
        "./folder/": "./dist/deep/",
        "./escape": "./../plain/index.js",
      },
    },
    "i.d.mts r.d.cts w.d.ts dist/one.d.ts dist/deep/two.d.ts dist/private/three.d.ts",
  ),
  ...installedPackage("plain", { main: "./lib" }, "lib/index.d.ts lib/deep.d.ts index.d.ts"),
  ...installedPackage("stale", { types: "gone.d.ts" }, "index.d.ts"),
  ...installedPackage("@scope/untyped", { main: "main.js" }, "main.js"),
  ...installedPackage("@types/scope__untyped", {}, "index.d.ts extra.d.ts"),
  ...installedPackage(
    "versions",
    { types: "index.d.ts", typesVersions: { "<=5.6": { "*": ["old/*"] }, ">=5.7": { "*": ["new/*"] } } },
    "index.d.ts old/index.d.ts new/index.d.ts new/sub.d.ts only-root.d.ts",
  ),
});
link(path.join(dir, "node_modules/mapped/dist/loop"), path.join(dir, "node_modules/mapped"));
const resolver = new TypeResolver({ typescriptVersion: ts.version });

const SPECIFIERS =
  `./a ./a.js ./b ./b.js ./c.mjs ./c ./d.cjs ./e.js ./e.jsx ./f.css ./g.css ./h.js ./lib ./lib/ ./lib/x
  ./absent self/a self/b #lib/x #lib/y #mapped #absent mapped mapped/one mapped/one.js mapped/deep/two
  mapped/private/three mapped/fallback mapped/versioned mapped/escape plain plain/lib/deep plain/lib/deep.js stale
  @scope/untyped @scope/untyped/extra versions versions/sub versions/only-root absent
  #side mapped/folder/two.js ./button ./made self/x`.split(/\s+/);

const TSCONFIGS = {
  bundler: { module: "esnext", moduleResolution: "bundler" },
  nodenext: { module: "nodenext" },
  conditions: { module: "esnext", moduleResolution: "bundler", customConditions: ["worker"] },
  suffixes: { module: "esnext", moduleResolution: "bundler", moduleSuffixes: [".ios", ""] },
  roots: { module: "esnext", moduleResolution: "bundler", rootDirs: [".", "generated"] },
  paths: { module: "esnext", moduleResolution: "bundler", paths: { "self/*": ["./lib/*"], absent: ["./b"] } },
  node10: { module: "commonjs", moduleResolution: "node10" },
};

// The compiler gets the tsconfig as it is written, and nothing more.
describe.each(Object.entries(TSCONFIGS))("with the %s tsconfig", (name, compilerOptions) => {
  const tsconfig = path.join(dir, `tsconfig.${name}.json`);
  writeFiles(dir, { [path.basename(tsconfig)]: JSON.stringify({ compilerOptions }) });
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, dir, tsconfig);
  const settings = readImportSettings(tsconfig, ts.version);
  const from = path.join(dir, "main.ts");
  // Under nodenext an import needs its extension. The compiler reports that, so typefold need not.
  const modes = name.startsWith("node") ? (["require"] as const) : (["import", "require"] as const);

  test.each(modes)("finds the same types as the compiler, in %s mode", (mode) => {
    const kind =
      name === "node10" ? undefined : mode === "import" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
    const withPaths = { ...options, pathsBasePath: dir };
    const theirs = SPECIFIERS.map((specifier) => {
      const found = ts.resolveModuleName(
        specifier,
        from,
        withPaths,
        ts.sys,
        undefined,
        undefined,
        kind,
      ).resolvedModule;
      return [
        specifier,
        found && /tsx?$/.test(found.extension) ? path.resolve(found.resolvedFileName) : undefined,
      ];
    });
    const answers = (resolve: (specifier: string) => { outcome: string; file?: string }) =>
      SPECIFIERS.map((specifier) => {
        const { outcome, file } = resolve(specifier);
        return [specifier, outcome === "typed" ? file : undefined];
      });
    const [inMemory, onDisk] = [new TypeResolver(settings), new ImportResolver(settings)];
    expect(answers((specifier) => inMemory.resolve(specifier, from, { mode }))).toEqual(theirs);
    expect(answers((specifier) => onDisk.lookUp(specifier, from, mode))).toEqual(theirs);
  });
});

test.each([
  ["./h.js", "untyped"],
  ["mapped/private/three", "blocked"],
  ["mapped/absent", "missing"],
  ["absent", "not-installed"],
])("says why %s has no types", (specifier, outcome) => {
  expect(resolver.resolve(specifier, path.join(dir, "main.ts")).outcome).toBe(outcome);
});

test("entry points cover conditions and wildcards, but not blocked paths or link loops", () => {
  const owner = resolver.findPackage("mapped", dir)!;
  const found = entryPoints(resolver, owner).map(({ subpath, file }) => `${subpath} ${path.basename(file)}`);
  expect(found).toEqual(
    expect.arrayContaining([". i.d.mts", ". r.d.cts", "./deep/two two.d.ts", "./one.js one.d.ts"]),
  );
  expect(found.filter((entry) => /^\.\/private\/three |loop|escape/.test(entry))).toEqual([]);
});

test("version ranges agree with the compiler's", () => {
  const { VersionRange } = ts as unknown as {
    VersionRange: new (text: string) => { test(version: string): boolean };
  };
  const ranges = "*,<5,<=5.6,>5.6,>=5.6.1,5.6,5.x,~5.6,^5.2,>=4 <6,<4 || >=7,5.0 - 6,=6.0.3".split(",");
  for (const version of ["4.9.5", "5.6.0", "5.6.3", "5.9.3", "6.0.3", "7.0.2"]) {
    const holding = ranges.filter((range) => satisfiesRange(version, range));
    expect(holding).toEqual(ranges.filter((range) => new VersionRange(range).test(version)));
  }
});
