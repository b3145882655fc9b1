import fs from "node:fs";
import path from "node:path";
import { compilers, type CompilerVersion } from "../support/project.ts";

export const allVersions = Object.keys(compilers) as CompilerVersion[];

/** The current compilers. Tests of the compiler adapters themselves use `allVersions`. */
export const versions: CompilerVersion[] = ["5.9", "6.0", "7.0", "7.1"];

/** One compiler for each adapter, with the oldest for the classic one. */
export const adapterVersions: CompilerVersion[] = ["5.0", "7.0", "7.1"];

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  target: "es2022",
  module: "preserve",
  lib: ["es2022"],
  types: [],
};

export const tsconfig = (options: object = {}, rest: object = { include: ["src"] }) =>
  JSON.stringify({ compilerOptions: { ...OPTIONS, ...options }, ...rest });

/** `tsconfig` for a compiler that may be too old for `"module": "preserve"`. */
export const tsconfigFor = (version: CompilerVersion): typeof tsconfig =>
  version === "5.0"
    ? (options, rest) => tsconfig({ module: "esnext", moduleResolution: "bundler", ...options }, rest)
    : tsconfig;

export const lines = (...text: string[]) => `${text.join("\n")}\n`;

/** Every file under `dir` with its text, leaving out node_modules. */
export function contentsOf(dir: string, prefix = ""): Record<string, string> {
  const entries = fs.readdirSync(dir, { withFileTypes: true }).filter(({ name }) => name !== "node_modules");
  return Object.assign(
    {},
    ...entries.map((entry) => {
      const [file, name] = [path.join(dir, entry.name), prefix + entry.name];
      return entry.isDirectory() ? contentsOf(file, `${name}/`) : { [name]: fs.readFileSync(file, "utf8") };
    }),
  );
}
