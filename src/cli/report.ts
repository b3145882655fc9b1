// The one place where diagnostics become output.
import path from "node:path";
import { styleText } from "node:util";
import { codeFrame, printable } from "../source/code-frame.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { relativePath, realPath } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";
import type { Format } from "./command.ts";

export interface ReportOptions {
  format: Format;
  /** The folder that the diagnostics' files are relative to. Code frames are read from it. */
  root: string;
  /** The closing lines of the pretty output. The default is a count. */
  summary?: readonly string[];
  /** Sentences before the summary. Other formats print them on standard error. */
  notes?: readonly string[];
  stream?: NodeJS.WriteStream;
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** For example "2 errors, 1 warning". */
export function countOf(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(isError).length;
  const warnings = diagnostics.length - errors;
  const counts = [errors > 0 && plural(errors, "error"), warnings > 0 && plural(warnings, "warning")];
  return counts.filter(Boolean).join(", ") || "no problems";
}

export const exitStatus = (diagnostics: readonly Diagnostic[], strict = false): number =>
  diagnostics.some((diagnostic) => strict || isError(diagnostic)) ? 1 : 0;

// Later lines are marked, so that none can be taken for a CI command or for another diagnostic.
const continued = (text: string): string => printable(text).replaceAll("\n", "\n  | ");

function pretty(
  diagnostics: readonly Diagnostic[],
  { root, summary, notes = [] }: ReportOptions,
  colored: boolean,
): string[] {
  const paint = (style: "red" | "yellow" | "cyan" | "dim", text: string): string =>
    colored ? styleText(style, text, { validateStream: false }) : text;
  const sources = new Map<string, Lines | undefined>();
  const blocks = diagnostics.map((diagnostic) => {
    const { severity, rule, message, help, profiles } = diagnostic;
    const file = path.resolve(root, diagnostic.file);
    if (!sources.has(file)) sources.set(file, isFile(file) ? new Lines(readText(file)) : undefined);
    const lines = sources.get(file);
    const heading = [
      paint("cyan", continued(placeOf(diagnostic))),
      paint(isError(diagnostic) ? "red" : "yellow", severity),
      paint("dim", `${rule}${profiles ? ` [${continued(profiles.join(", "))}]` : ""}:`),
      continued(message),
    ];
    const frame = lines && codeFrame(lines, diagnostic);
    return `${[heading.join(" "), frame, help && `  help: ${continued(help)}`].filter(Boolean).join("\n")}\n`;
  });
  return [...blocks, ...[...notes, ...(summary ?? [countOf(diagnostics)])].map(continued)];
}

const escapeData = (text: string): string => printable(text).replace(/[%\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotation(diagnostic: Diagnostic, root: string): string {
  const { severity, line, column, rule, message, help, profiles } = diagnostic;
  // GitHub wants paths from the repository's root, wherever the command ran.
  const file = relativePath(
    realPath(process.env["GITHUB_WORKSPACE"] ?? process.cwd()),
    path.resolve(realPath(root), diagnostic.file),
  );
  const title = `typefold ${rule}${profiles ? ` [${profiles.join(", ")}]` : ""}`;
  const place = `file=${escapeProperty(file)},line=${line},col=${column}`;
  return `::${severity} ${place},title=${escapeProperty(title)}::${escapeData(help ? `${message}\n${help}` : message)}`;
}

export function report(diagnostics: readonly Diagnostic[], options: ReportOptions): void {
  const { format, root, stream = process.stdout } = options;
  const render: Record<Format, () => string[]> = {
    json: () => [JSON.stringify({ diagnostics }, undefined, 2)],
    github: () => diagnostics.map((diagnostic) => annotation(diagnostic, root)),
    pretty: () => pretty(diagnostics, options, stream.isTTY && stream.hasColors()),
  };
  if (format !== "pretty") for (const note of options.notes ?? []) console.error(continued(note));
  stream.write(
    render[format]()
      .map((line) => `${line}\n`)
      .join(""),
  );
}
