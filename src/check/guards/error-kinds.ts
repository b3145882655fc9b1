// Sorts the compiler's errors by what they say about run time.
import { ENVIRONMENT_GLOBALS } from "./mentions.ts";

export interface CompilerTypeError {
  file: string;
  offset: number;
  code: number;
  message: string;
}

export const UNUSED_EXPECT_ERROR = 2578;

/** "Cannot find name" in its many wordings, also for a name that is only a type or a namespace here. */
export const MISSING_NAME: ReadonlySet<number> = new Set([
  2304, 2503, 2552, 2580, 2581, 2582, 2583, 2584, 2585, 2591, 2592, 2593, 2662, 2663, 2693, 2702, 2708, 2749,
  2833, 2867, 2868, 18004,
]);

export const MISSING_PROPERTY: ReadonlySet<number> = new Set([2339, 2550, 2551, 7015, 7017, 7053]);

/** What follows where a value has lost its type: implicit `any`, `unknown`, and a call that no longer ends the function. */
const LOST_TYPE = [
  2347, 2366, 2454, 2538, 2564, 2571, 2683, 2698, 7005, 7006, 7008, 7010, 7011, 7018, 7019, 7022, 7023, 7024,
  7030, 7031, 7034, 18046,
];

/** Two types do not fit, or a declaration file cannot name one. */
export const MISMATCH = [
  1360, 2322, 2344, 2345, 2352, 2353, 2367, 2416, 2420, 2430, 2540, 2559, 2677, 2739, 2740, 2741, 2742, 2769,
  2883, 4023, 4058,
];

const MISSING_IN_BASE_CLASS = [4112, 4113];

const ABOUT_TYPES_ONLY = new Set([...LOST_TYPE, ...MISMATCH, UNUSED_EXPECT_ERROR]);

/** `number` from a browser's `setTimeout`, where Node's `Timeout` is wanted, is a real difference at run time. */
const RUN_TIME_MISMATCH =
  /(?:^|of |\n\s*)type '(?:number|string)' is not assignable to (?:parameter of )?type '(?!never)/i;

/** A value lacks a member. Object literals and arrays are left out: they have the same members in every environment. */
const LACKS_MEMBER =
  /property '[^']*' is missing in type '(?!\{|[^']*\]')|type '(?!\{|[^']*\]')[^']*' is missing the following/i;

/** The types that are left where inference had nothing to go on. */
const EMPTY_TYPE = /(?:on|index) type '(?:unknown|never|object|\{\})'|of type 'any' can't be used/;

/**
 * Whether an error can come from declarations alone, while the code runs well. One that says that something
 * is missing cannot, unless the type that lacks it is incomplete in this build.
 */
export function mayBeOnlyAboutTypes(
  { code, message }: CompilerTypeError,
  isIncomplete: (type: string) => boolean,
): boolean {
  const saysMissing = MISSING_PROPERTY.has(code) || MISSING_IN_BASE_CLASS.includes(code);
  // A global that the build itself declares as `unknown` may well be missing.
  if (ENVIRONMENT_GLOBALS.some((name) => message.startsWith(`'${name}' is`))) return false;
  if (!saysMissing && !ABOUT_TYPES_ONLY.has(code)) return false;
  if (
    saysMissing ? EMPTY_TYPE.test(message) : !RUN_TIME_MISMATCH.test(message) && !LACKS_MEMBER.test(message)
  )
    return true;
  const quoted = [...message.matchAll(/(?:type|class) '([^']*)'/gi)].flatMap(([, type]) =>
    type!.split(/[^\w$]+/),
  );
  return quoted.some(isIncomplete);
}
