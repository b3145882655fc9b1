// Gives the folded text to a compiler that reads a file from disk itself, as tsx does for CommonJS.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** Changes only reads that ask for text. `textOf` gives undefined for a file that is to be read as it is. */
export function redirectReads(textOf: (file: string) => string | undefined): void {
  const redirect = (name: unknown, content: unknown): unknown => {
    if (typeof content !== "string") return content;
    const file = name instanceof URL ? fileURLToPath(name) : name;
    return (typeof file === "string" ? textOf(path.resolve(file)) : undefined) ?? content;
  };
  fs.readFileSync = new Proxy(fs.readFileSync, {
    apply: (read, self, args: unknown[]) => redirect(args[0], Reflect.apply(read, self, args)),
  });
  fs.promises.readFile = new Proxy(fs.promises.readFile, {
    apply: async (read, self, args: unknown[]) => redirect(args[0], await Reflect.apply(read, self, args)),
  });
  syncBuiltinESMExports();
}
