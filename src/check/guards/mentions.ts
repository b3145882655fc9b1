// Tells from a file's text, without parsing it, which globals its guards may test.

const NAME = String.raw`([\p{ID_Continue}$]+)`;
const GLOBAL_OBJECT = String.raw`(?:globalThis|window|self|global)`;
const MEMBER = String.raw`\s*(?:\??\.\s*|\??\.?\[["'])`;
const MENTIONS: readonly [hint: string, pattern: RegExp][] = [
  ["typeof", String.raw`typeof(?:[\s(]|/\*.{0,200}?\*/)+(?:${GLOBAL_OBJECT}${MEMBER})?${NAME}`],
  ["globalThis", String.raw`globalThis(?:\s+as\s[^()]{1,200}\))?${MEMBER}${NAME}`],
  ["globalThis", String.raw`has\(globalThis,\s*["']${NAME}`],
  // It starts with the keyword, which is much rarer than a quote.
  [" in ", String.raw`in(?<=["']${NAME}["']\s+in)\s+\(?${GLOBAL_OBJECT}`],
].map(([hint, source]) => [hint!, new RegExp(source!, "gu")]);

/** Globals that tell environments apart. A test of any other may be asking about the device or its version. */
export const ENVIRONMENT_GLOBALS: readonly string[] = [
  "window",
  "self",
  "global",
  "document",
  "navigator",
  "process",
  "Buffer",
  "Deno",
  "Bun",
  "importScripts",
];

/**
 * The names that a text may test for, also through a package, and others besides. A guard on a name
 * that this misses has no known answer, so both of its sides are checked.
 */
export function namesMaybeTested(text: string): string[] {
  const matches = MENTIONS.flatMap(([hint, pattern]) =>
    text.includes(hint) ? [...text.matchAll(pattern)] : [],
  );
  const destructured = text.includes("= globalThis") ? [...text.matchAll(/\{([^{}]*)\} = globalThis/g)] : [];
  return [
    ...ENVIRONMENT_GLOBALS,
    ...[...matches, ...destructured].flatMap(([, names]) => names!.match(/[\p{ID_Continue}$]+/gu) ?? []),
  ];
}

export const mayImportMarkers = (text: string): boolean =>
  text.includes("typefold") && /["']typefold["']/.test(text);

/** Whether a text may ask for one of the profile's symbols outside a directive. */
export const mayReadSymbols = (text: string): boolean =>
  mayImportMarkers(text) || /import\.meta\.(?:env|server|client)|\.NODE_ENV/.test(text);

/** Whether a text has one of the commonest guards. Only speed depends on this. */
export const likelyHoldsGuard = (text: string): boolean =>
  (text.includes("typeof ") && /typeof (?:window|document|process|self|globalThis)\b/.test(text)) ||
  mayImportMarkers(text);
