// Compares the elements of two arrays or tuples, or the parameters of two signatures.
import type { ListElement } from "../../compiler/types/structure.ts";
import { at, differ, firstOf, type Comparison } from "./difference.ts";
import { compareOptional } from "./unions.ts";
import type { TypeWalk } from "./walk.ts";

const MARKS = { required: "_", optional: "_?", rest: "..._[]", variadic: "..._" };

const outline = (elements: ListElement[]): string =>
  `[${elements.map(({ kind }) => MARKS[kind]).join(", ")}]`;

function stepTo(elements: ListElement[], index: number): string {
  const open = elements.findIndex(({ kind }) => kind === "rest" || kind === "variadic");
  if (open === -1 || index < open) return `[${index}]`;
  return index === open ? "[number]" : `[${index - elements.length}]`;
}

export function* compareLists(
  walk: TypeWalk,
  actual: ListElement[],
  expected: ListElement[],
  of: "elements" | "parameters" = "elements",
): Comparison {
  if (outline(actual) !== outline(expected))
    return differ(of === "parameters" ? `${outline(actual)} in place of ${outline(expected)}` : undefined);
  return yield* firstOf(
    actual.map(({ kind, type }, index) => {
      const other = expected[index]!.type;
      const isOptionalElement = kind === "optional" && of === "elements";
      return at(
        stepTo(actual, index),
        isOptionalElement ? compareOptional(walk, type, other) : walk.compare(type, other),
      );
    }),
  );
}
