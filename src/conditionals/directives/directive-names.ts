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
export const DIRECTIVE_START = `[^\\S\\r\\n]*#(${[...DIRECTIVE_NAMES, ...MISSPELLINGS].join("|")})(?=[\\s(!]|//|/\\*|\\*/|-->|</|\\}\\}|$)`;

/** Matches every file that holds a directive, and few others. Plain enough for native regex engines. */
export const MAY_HOLD_DIRECTIVE: RegExp = /#(?:if|el[is]|endif|define|undef|error|warning)/;

const CANDIDATE = new RegExp(MAY_HOLD_DIRECTIVE, "y");

/** How often that pattern matches. Looking for `#` first is several times faster than the pattern's own search. */
export function countCandidates(text: string): number {
  let count = 0;
  for (let at = text.indexOf("#"); at >= 0; at = text.indexOf("#", at + 1)) {
    CANDIDATE.lastIndex = at;
    if (CANDIDATE.test(text)) count++;
  }
  return count;
}

const DIRECTIVE_LIKE = new RegExp(`(?://|/\\*|<!--)${DIRECTIVE_START}`, "gm");

/** Also counts those in strings. It is for telling whether another tool has dropped some. */
export const countDirectiveLike = (text: string): number => text.match(DIRECTIVE_LIKE)?.length ?? 0;
