// Kept apart from the rest, so that the plugin can filter files without loading it.

/** Matches every file that imports a marker or holds a `comptime` block, and few others. */
export const MAY_HOLD_MARKER: RegExp = /["']typefold["']|comptime\s*:\s*[{/]/;
