// Sources that carry their own answers: a line that ends in `//! a,b` has a fault in profiles a and b.
import type { Diagnostic } from "../../dist/src/api.js";

export const ENVIRONMENTS = {
  browser: { define: { SERVER: false, PLATFORM: "web" }, lib: ["es2022", "dom"], types: [] },
  node: { define: { SERVER: true, PLATFORM: "node" }, lib: ["es2022"], types: ["node"] },
};

export const config = (profiles: object, rest: object = {}) => ({
  "typefold.config.json": JSON.stringify({ profiles, ...rest }),
});

export const markedFaults = (file: string, text: string) =>
  text
    .split("\n")
    .flatMap((line, index) =>
      (/\/\/! (.+)$/.exec(line)?.[1]?.split(" ") ?? []).map((profiles) => `${file}:${index + 1}@${profiles}`),
    );

export const places = (diagnostics: Diagnostic[]) =>
  diagnostics.map(({ file, line, profiles }) => `${file}:${line}@${profiles}`);

/** The marks of a whole project, in the order of its diagnostics. */
export const marksIn = (files: Record<string, unknown>) =>
  Object.keys(files)
    .sort()
    .flatMap((file) => markedFaults(file, String(files[file])));
