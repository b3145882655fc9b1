import { compilers, createProject, runTsc, type CompilerVersion, type Files } from "../support/project.ts";

export const versions = Object.keys(compilers) as CompilerVersion[];

/** One compiler of each implementation, for what does not depend on the release. */
export const families = ["6.0", "7.1"] as const;

export const strict = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2022",
  lib: ["es2022"],
  module: "esnext",
  moduleResolution: "bundler",
  types: [],
};

/** Compiles `files` as a project that has installed typefold. Gives its folder, and each error on one line. */
export function compile(
  version: CompilerVersion,
  files: Files,
  options: object = {},
  packages: string[] = [],
) {
  const tsconfig = JSON.stringify({ compilerOptions: { ...strict, ...options } });
  const dir = createProject({ ...files, "tsconfig.json": tsconfig }, { packages });
  const { status, stdout, stderr } = runTsc(version, dir);
  const errors = stdout.split(/\r?\n(?!\s)/).filter(Boolean);
  if (status !== 0 && errors.length === 0) throw new Error(`tsc did not finish: ${stderr}`);
  return { dir, errors };
}
