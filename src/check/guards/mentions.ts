// What a text may hold, told without parsing it.

const NAME = String.raw`([\p{ID_Continue}$]+)`;
const MENTIONS = [
  String.raw`typeof(?:[\s(]|/\*.{0,200}?\*/)+(?!globalThis\b[.?[])${NAME}`,
  String.raw`globalThis(?:\s+as\s[^()]{1,200}\))?\s*(?:\??\.\s*|\[["'])${NAME}`,
  String.raw`["']${NAME}["']\s+in\s+\(?globalThis`,
].map((source) => new RegExp(source, "gu"));

/**
 * The names that a text may test for, and others besides, found without parsing it. A guard on a name
 * that this misses has no known answer, so both of its sides are judged.
 */
export function namesMaybeTested(text: string): string[] {
  const patterns = text.includes("globalThis")
    ? MENTIONS
    : text.includes("typeof")
      ? MENTIONS.slice(0, 1)
      : [];
  return patterns.flatMap((pattern) => [...text.matchAll(pattern)].map(([, name]) => name!));
}

export const mayImportMarkers = (text: string): boolean => /["']typefold["']/.test(text);

/** The commonest guards. Only speed depends on this. */
export const likelyHoldsGuard = (text: string): boolean =>
  /typeof [\w$]+ [!=]==? ["']undefined/.test(text) || mayImportMarkers(text);
