// Writes one profile's declaration files to disk.
import path from "node:path";
import { isError, type Diagnostic } from "../source/diagnostic.ts";
import { writeTextFile } from "../source/write-file.ts";
import { emitDeclarations, type EmitRequest } from "./declarations.ts";

export interface Written {
  /** The folder that the diagnostics are relative to. */
  root: string;
  diagnostics: Diagnostic[];
  /** The declaration files. There are none if a diagnostic is an error. */
  files: string[];
}

/** Writes one profile's declaration files under `outDir`, or nothing if there is an error. */
export async function writeDeclarations(request: EmitRequest & { outDir: string }): Promise<Written> {
  const { root, declarations, diagnostics } = await emitDeclarations(request);
  if (diagnostics.some(isError)) return { root, diagnostics, files: [] };
  for (const { path: file, text, map, mapped } of declarations) {
    writeTextFile(file, { text, encoding: "utf-8" });
    if (mapped) writeTextFile(`${file}.map`, { text: map, encoding: "utf-8" });
  }
  return { root, diagnostics, files: declarations.map((declaration) => path.resolve(declaration.path)) };
}
