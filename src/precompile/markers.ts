// Recognizes the files that may hold a marker, without loading a parser.

/** Matches every file that imports a marker or holds a `comptime` block, and few others. */
export const MAY_HOLD_MARKER: RegExp = /["']typefold["']|comptime\s*:\s*[{/]/;
