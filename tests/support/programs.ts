import { build } from "./bundlers.ts";
import { createProject } from "./project.ts";

const MARKERS = 'import { flag, precompile, redeclare } from "typefold";';

/** Builds `main`, which has the markers imported on its first line, with esbuild and without its tree shaking. */
export function buildProgram(main: string, files: Record<string, string> = {}, options: object = {}) {
  const dir = createProject({
    "package.json": '{"type":"module"}',
    "main.ts": `${MARKERS} ${main}`,
    ...files,
  });
  return build("esbuild", dir, { options, config: { treeShaking: false } });
}

export const failureOf = (building: Promise<unknown>) =>
  building.then(
    () => "the build succeeded",
    (error: Error) => error.message,
  );
