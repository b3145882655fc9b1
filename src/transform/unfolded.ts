// Finds directives and markers in text that typefold cannot fold, so that a host can refuse it.
import { DIRECTIVE_START } from "../conditionals/directives/directive-names.ts";
import { findMarkers, needsFolding } from "../conditionals/flags/markers.ts";
import { Scopes } from "../source/scopes.ts";
import { parse } from "../source/syntax.ts";

const MARKDOWN = /\.(?:md|mdx|markdown|mdoc|svx)$/i;
const DIRECTIVE = new RegExp(`(?://(?<=^[ \\t]*//)/?|/\\*|<!--)${DIRECTIVE_START}`, "gm");
const MARKER_IMPORT = /\bimport\b[^;"'`]*\b(?:flag|precompile|as)\b[^;"'`]*["']typefold["']/;
const SHOWN_CODE = /^[ \t>]*(`{3,}|~{3,})[^]*?^[ \t>]*\1|(`+)[^`\n][^\n]*?\2/gm;

/** Markdown only shows what stands in its code blocks and code spans. */
const withoutShownCode = (source: string, file: string): string =>
  MARKDOWN.test(file) ? source.replace(SHOWN_CODE, (code) => code.replace(/./g, " ")) : source;

/**
 * The offset of the first `#if` in a file of any language. Shaders and C have `// #define` and `// #if` as
 * remarks, so it counts only if an `#endif` follows in a comment too.
 */
export function findConditional(source: string, file: string): number | undefined {
  const directives = [...withoutShownCode(source, file).matchAll(DIRECTIVE)];
  const first = directives.findIndex(([, word]) => word!.startsWith("if"));
  return first >= 0 && directives.slice(first).some(([, word]) => word === "endif")
    ? directives[first]!.index
    : undefined;
}

/** The offset at which a file of any language imports `flag` or `precompile`. */
export const findMarkerImport = (source: string, file: string): number | undefined =>
  MARKER_IMPORT.exec(withoutShownCode(source, file))?.index;

/** Whether JavaScript still calls `flag` or `precompile`. */
export function callsMarker(code: string): boolean {
  const { calls } = findMarkers(new Scopes(parse(code, "jsx").program));
  return [...calls.values()].some(needsFolding);
}
