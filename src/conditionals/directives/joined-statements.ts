// Finds inactive text that ended a statement, so that folding would change where the statements around it end.
import { countBefore } from "../../source/edits.ts";
import type { Finding } from "../../source/diagnostic.ts";
import type { Removal } from "./blank.ts";
import type { Branch } from "./scan.ts";
import { nextTokenAt } from "../../source/next-token.ts";

/** A line that starts so continues the one before, if no semicolon stands between. */
const CONTINUES = /^(?:[([`/]|\+(?!\+)|-(?!-))/;
const STARTS_STATEMENT = /^(?!(?:in|instanceof|as|satisfies|extends|is|of)\b)[\p{ID_Start}_$]/u;

/** Blanked lines stay, and a line break after `return` ends the statement. */
function brokenReturn(source: string, code: string, { first, last }: Removal): Finding | undefined {
  if (source[first.start + 1] !== "*") return undefined;
  const before = code.slice(Math.max(first.start - 200, 0), first.start);
  const keyword = /(?<![\w$.])(return|yield)[ \t]*$/.exec(before)?.[1];
  const continues = /^[ \t]*[^\s;})]/.test(code.slice(last.end, last.end + 200));
  if (!keyword || !continues || !/[\n\r]/.test(source.slice(first.start, last.end))) return undefined;
  return {
    rule: "invalid-directive",
    offset: first.start,
    message: `Without the inactive lines, this \`${keyword}\` ends before its value.`,
    help: "Put parentheses around the whole #if.",
  };
}

/** Formatters move an operator in front of an `#if`, and a semicolon into it. */
function lostEnd(
  source: string,
  code: string,
  removal: Removal,
  branches: readonly Branch[],
): Finding | undefined {
  const { first, last, endingBefore: before, endingInside: inside } = removal;
  if (inside !== "semicolon" && inside !== "value") return undefined;
  const nextAt = nextTokenAt(code, last.end);
  const next = code.slice(nextAt, nextAt + 12);
  const text = source.slice(first.end, last.start);
  const joins =
    before === "value"
      ? inside === "semicolon" && CONTINUES.test(next)
      : // A comma also separates the members of a type, which may end in a semicolon.
        (before === "operator" || (inside === "semicolon" && /^\s*[\w$]+\s*=[^=>]/.test(text))) &&
        (inside === "semicolon" || (STARTS_STATEMENT.test(next) && !text.trimStart().startsWith("@")));
  // What follows in a branch of its own was written to take the inactive text's place.
  const following = branches[countBefore(branches, ({ start }) => start <= nextAt) - 1]!;
  if (!joins || (following.active && following.start >= last.end && nextAt < following.end)) return undefined;
  return {
    rule: "invalid-directive",
    offset: first.start,
    message:
      "The inactive lines end a statement that starts before this #if. Without them, it runs on into the next one.",
    help: "Put the whole expression in parentheses that close after the #endif, with each operator inside the #if beside its operand. Write // prettier-ignore above the statement, so that a formatter leaves it so.",
  };
}

export const joinedStatements = (
  source: string,
  code: string,
  removals: readonly Removal[],
  branches: readonly Branch[],
): Finding[] =>
  removals
    .filter(
      ({ first, last, endingBefore }) =>
        first !== last &&
        first.context === "script" &&
        (endingBefore !== undefined || source[first.start + 1] === "*"),
    )
    .flatMap(
      (removal) => brokenReturn(source, code, removal) ?? lostEnd(source, code, removal, branches) ?? [],
    );
