// Small packages to check.
import fs from "node:fs";
import path from "node:path";
import { checkPortability, type CheckPortabilityOptions } from "../../dist/src/portability/index.js";
import { compilers, installed, link, temporaryFolder, writeFiles } from "../support/project.ts";
import type { CompilerVersion, Files } from "../support/project.ts";

export const json = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;

/** An installed package. Text alone is its index.d.ts. */
export function dependency(
  name: string,
  files: string | Files,
  manifest: object = {},
  store = "node_modules",
): Files {
  const all = {
    "package.json": json({ name, version: "1.0.0", ...manifest }),
    ...(typeof files === "string" ? { "index.d.ts": files } : files),
  };
  return Object.fromEntries(Object.entries(all).map(([file, text]) => [`${store}/${name}/${file}`, text]));
}

export const SHAPE = "export interface Shape { sides: number }\n";
export const CLOSED = { type: "module", exports: { ".": "./index.js" } };
export const shapes = dependency("shapes", SHAPE, CLOSED);

export const nodeTypes = dependency(
  "@types/node",
  `declare class Buffer { size: number }
   declare namespace NodeJS { interface Timeout { id: number } }
   declare module "node:stream" { export class Readable {} }
   declare module "stream" { export * from "node:stream"; }`,
);

export const tsconfig = (options: object = {}) => ({
  "tsconfig.json": json({
    compilerOptions: {
      strict: true,
      module: "nodenext",
      lib: ["es2022"],
      types: [],
      rootDir: "src",
      outDir: "dist",
      ...options,
    },
    include: ["src"],
  }),
});

export const needs = (...names: string[]) => Object.fromEntries(names.map((name) => [name, "^1.0.0"]));

/** The package "lib", which publishes dist and offers dist/index.js. */
export function library(files: Files, manifest: object = {}, typescript: CompilerVersion = "7.1") {
  const home = temporaryFolder();
  const dir = path.join(home, "lib");
  const defaults = {
    name: "lib",
    version: "1.0.0",
    type: "module",
    files: ["dist"],
    exports: { ".": "./dist/index.js" },
  };
  writeFiles(dir, { "package.json": json({ ...defaults, ...manifest }), ...files });
  link(path.join(home, "node_modules/typescript"), installed(compilers[typescript]));
  return dir;
}

export const check = async (dir: string, options: CheckPortabilityOptions = {}) =>
  (await checkPortability({ dir, ...options })).diagnostics;

export const rulesOf = async (dir: string, options?: CheckPortabilityOptions) =>
  (await check(dir, options)).map(({ rule }) => rule);

export const read = (dir: string, file: string) => fs.readFileSync(path.join(dir, file), "utf8");
