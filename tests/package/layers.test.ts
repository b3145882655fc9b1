import fs from "node:fs";
import path from "node:path";
import { parseSync } from "oxc-parser";
import { expect, test } from "vitest";
import { repository, runNode } from "../support/project.ts";

const LAYERS = [
  ["source"],
  ["resolution"],
  ["config"],
  ["rules", "modules"],
  ["conditionals"],
  ["precompile", "init"],
  ["transform", "compiler"],
  ["imports"],
  ["portability"],
  ["check"],
  ["hosts", "editor"],
  ["cli", "api.ts"],
];
const ALONE = ["index.ts", "assertions"];

const src = path.join(repository, "src");
const partOf = (file: string) => path.relative(src, file).split(path.sep)[0]!;
const layerOf = (part: string) => LAYERS.findIndex((parts) => parts.includes(part));

const files = fs
  .readdirSync(src, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"));
const imports = files.flatMap((name) => {
  const file = path.join(src, name);
  const text = fs.readFileSync(file, "utf8");
  const { staticImports, staticExports, dynamicImports } = parseSync(file, text).module;
  const specifiers = [
    ...[...staticImports, ...staticExports.flatMap(({ entries }) => entries)].map(
      ({ moduleRequest }) => moduleRequest?.value ?? "",
    ),
    ...dynamicImports.map(({ moduleRequest }) => text.slice(moduleRequest.start + 1, moduleRequest.end - 1)),
  ];
  return specifiers
    .filter((each) => each.startsWith("."))
    .map((each) => ({ name, from: partOf(file), to: partOf(path.resolve(file, "..", each)) }));
});
const crossing = imports.filter(({ from, to }) => from !== to);

test("every folder has a layer, and imports point down", () => {
  expect(fs.readdirSync(src).sort()).toEqual([...LAYERS.flat(), ...ALONE].sort());
  expect(crossing.length).toBeGreaterThan(100);
  expect(
    crossing.filter(
      ({ from, to }) => ALONE.includes(from) || ALONE.includes(to) || layerOf(to) > layerOf(from),
    ),
  ).toEqual([]);
});

test("no folders import each other, however indirectly", () => {
  const reached = (start: string) => {
    const found = new Set(crossing.filter(({ from }) => from === start).map(({ to }) => to));
    for (const part of found) for (const { from, to } of crossing) if (from === part) found.add(to);
    return found;
  };
  expect(LAYERS.flat().filter((part) => reached(part).has(part))).toEqual([]);
});

test("loading a plugin loads no parser, compiler or worker", () => {
  const script = `
    for (const name of ["vite", "rollup", "rolldown", "webpack", "rspack", "esbuild"]) require("typefold/" + name)();
    const loaded = () => [...Object.keys(require.cache), ...process.report.getReport().sharedObjects].filter((file) => /node_modules.(@?oxc|@?esbuild|typescript)/.test(file));
    const before = [...loaded(), ...process.getActiveResourcesInfo().filter((kind) => kind !== "PipeWrap"), ...process.moduleLoadList.filter((name) => name.endsWith(" child_process"))];
    require("typefold/api");
    console.log(JSON.stringify([before, loaded().length > 0]));`;
  expect(JSON.parse(runNode(repository, ["--input-type=commonjs", "--eval", script]).stdout)).toEqual([
    [],
    true,
  ]);
});

test("each file says what it does, and each exported type's name has one meaning", () => {
  const texts = files.map((name) => [name, fs.readFileSync(path.join(src, name), "utf8")] as const);
  expect(texts.filter(([, text]) => !/^(?:#!.*\n)?\/\/ \S/.test(text)).map(([name]) => name)).toEqual([]);
  const types = texts.flatMap(
    ([, text]) => text.match(/(?<=^export (?:type|interface|(?:abstract )?class) )\w+/gm) ?? [],
  );
  expect(types.filter((name, index) => types.indexOf(name) !== index)).toEqual([]);
});
