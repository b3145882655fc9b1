// Finds which names a file's `#define` lines set, and which of those anything in the file can read.
// Code ported from C keeps its macros as remarks, and those must not fail a build.

export interface DefinedNames {
  /** Whether some `#define` or `#undef` names it, active or not. */
  isSet(name: string): boolean;
  /** Whether a condition or a `flag()` call may read it, directly or through other `#define` lines. */
  mayBeRead(name: string): boolean;
}

/** Matches in strings too, which errs on the side of taking a `#define` seriously. */
const DIRECTIVE = /(\/\*|<!--|\/\/)[^\S\r\n]*#(if|ifdef|ifndef|elif|define|undef)\b/g;
const ARGUMENT: Record<string, RegExp> = { "/*": /[^]*?(?=\*\/|$)/y, "<!--": /[^]*?(?=-->|$)/y, "//": /.*/y };
const WORD = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;
const QUOTED_WORD = /(?<=["'`])[\p{ID_Continue}$]+(?=["'`])/gu;
/** `flag` under another name, or called with anything but one plain string. */
const COMPUTED_FLAG = /\bflag\s*(?:as\b|:|(?:<[^(]*>)?\((?!\s*(["'`])[\w$]*\1\s*[,)]))/;

export function definedNames(text: string): DefinedNames {
  const callsFlag = text.includes("typefold") && /\bflag\b/.test(text);
  const read = new Set(callsFlag ? text.match(QUOTED_WORD) : []);
  const values = new Map<string, string[]>();
  DIRECTIVE.lastIndex = 0;
  for (let match; (match = DIRECTIVE.exec(text));) {
    const argument = ARGUMENT[match[1]!]!;
    argument.lastIndex = DIRECTIVE.lastIndex;
    const [name, ...rest] = argument.exec(text)![0].match(WORD) ?? [];
    DIRECTIVE.lastIndex = argument.lastIndex;
    if (name === undefined) continue;
    if (match[2] !== "define" && match[2] !== "undef") for (const word of [name, ...rest]) read.add(word);
    else if (!values.get(name)?.push(...rest)) values.set(name, rest);
  }
  for (const name of read) for (const word of values.get(name) ?? []) read.add(word);
  const readsAny = callsFlag && COMPUTED_FLAG.test(text);
  return { isSet: (name) => values.has(name), mayBeRead: (name) => readsAny || read.has(name) };
}
