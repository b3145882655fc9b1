// Kept apart from the rest, so that the plugin can filter files without loading it.

export const DIRECTIVE_NAMES = [
  "if",
  "ifdef",
  "ifndef",
  "elif",
  "else",
  "endif",
  "define",
  "undef",
  "error",
  "warning",
] as const;

export type DirectiveName = (typeof DIRECTIVE_NAMES)[number];

/** Other tools' words for `#elif`. Taken for plain comments, they would join two branches. */
export const MISSPELLINGS = ["elseif", "elsif", "elifdef", "elifndef"] as const;

/** The source of a pattern for what follows a comment's opener. It captures the directive's word. */
export const DIRECTIVE_START = `[^\\S\\r\\n]*#(${[...DIRECTIVE_NAMES, ...MISSPELLINGS].join("|")})(?=[\\s(!]|//|/\\*|\\*/|-->|$)`;

/** Matches every file that holds a directive, and few others. Plain enough for native regex engines. */
export const MAY_HOLD_DIRECTIVE: RegExp = /#(?:if|el[is]|endif|define|undef|error|warning)/;
