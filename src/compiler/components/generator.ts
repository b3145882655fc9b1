// What typefold asks of a component language's own tools: TypeScript for a component, and a way back.
import type { CompilerDiagnostic, Eventually } from "../compiler.ts";
import type { Installation } from "../installation.ts";

export interface GeneratedScript {
  text: string;
  extension: string;
  /** Declaration files that the text needs, and does not name by itself. */
  helpers: string[];
  /** What keeps the component itself from being read. */
  syntaxErrors: { offset: number; message: string }[];
  /** Where a diagnostic of the text lies in the component. Undefined for one that only the generated code causes. */
  offsetOf(diagnostic: CompilerDiagnostic): number | undefined;
}

export interface ScriptGenerator {
  generate(file: string, text: string, tsconfig: string): GeneratedScript;
  /** Other text for one of the tools' own declaration files. Errors in those are not shown. */
  helperText?(file: string): string | undefined;
  close?(): void;
}

/** Either a way to load the tools, or the end of a sentence that says why there is none and what to install. */
export type ComponentTools = { load(): Eventually<ScriptGenerator> } | { missing: string };

export type ToolFinder = (dir: string, compiler: Installation) => ComponentTools;
