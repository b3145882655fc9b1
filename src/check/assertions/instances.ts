// Compares instances of generic types by their type arguments, which is what ends a type that expands forever.
import type { CheckerType } from "../../compiler/types/checker-api.ts";
import type { GenericInstance } from "../../compiler/types/generics.ts";
import { mapSteps } from "../../compiler/types/steps.ts";
import { at, firstOf, type Comparison } from "./difference.ts";
import type { TypeWalk } from "./walk.ts";

/** The steps that `Diff` has for the same places. */
const BUILT_IN_STEPS: Record<string, string[]> = {
  Array: ["[number]"],
  ReadonlyArray: ["[number]"],
  Promise: ["<resolved>"],
  PromiseLike: ["<resolved>"],
  Map: ["<key>", "<value>"],
  ReadonlyMap: ["<key>", "<value>"],
  Set: ["<value>"],
  ReadonlySet: ["<value>"],
};

export const isThisType = (instance: GenericInstance | undefined): boolean =>
  instance?.name === "ThisType" && instance.isBuiltIn;

/** With `"declared"`, only the arguments that count even where no member uses them. */
export function* compareArguments(
  walk: TypeWalk,
  a: GenericInstance,
  b: GenericInstance,
  which: "all" | "declared",
): Comparison {
  return yield* walk.attempt(
    firstOf(
      a.arguments.map(function* (argument, index): Comparison {
        if (walk.isAssumed(argument, b.arguments[index]!)) return undefined;
        const { name, hasVariance } = yield* walk.reader.typeParameter(a.parameters[index]!);
        if (which === "declared" && !hasVariance && !isThisType(a)) return undefined;
        const step = (a.isBuiltIn && BUILT_IN_STEPS[a.name]?.[index]) || `<${name}>`;
        return yield* at(step, walk.compare(argument, b.arguments[index]!));
      }),
    ),
  );
}

function* inside(walk: TypeWalk, { generic }: GenericInstance, members: Comparison): Comparison {
  walk.openGenerics.push(generic);
  const found = yield* walk.attempt(members);
  walk.openGenerics.pop();
  return found;
}

function* compareSameGeneric(
  walk: TypeWalk,
  a: GenericInstance,
  b: GenericInstance,
  members: Comparison,
): Comparison {
  const byArguments = yield* compareArguments(walk, a, b, "all");
  if (a.isBuiltIn && !a.isAlias && (!byArguments || a.name in BUILT_IN_STEPS)) return byArguments;
  // A conditional type can tell equal arguments apart, so the outermost instance shows its members too.
  if (!byArguments && walk.openGenerics.length > 0) return undefined;
  const byMembers = yield* inside(walk, a, members);
  if (byMembers?.isProved) return byMembers;
  if (!byArguments) return undefined;
  // An alias often gives one type for different arguments, as `Omit` does.
  if (byMembers) return a.isAlias ? byMembers : byArguments;
  return yield* compareArguments(walk, a, b, "declared");
}

/** Whether two generic types are equal for any arguments. */
function* compareGenerics(walk: TypeWalk, a: GenericInstance, b: GenericInstance): Comparison {
  for (const [index, parameter] of a.parameters.entries()) walk.assume(parameter, b.parameters[index]!);
  return yield* walk.compare(a.generic, b.generic);
}

/** `members` compares the two types by their structure. It runs only if it is needed. */
export function* compareInstances(
  walk: TypeWalk,
  actual: CheckerType,
  expected: CheckerType,
  members: Comparison,
): Comparison {
  const [a, b] = yield* mapSteps([actual, expected], walk.reader.instance);
  if (!a || !b || a.arguments.length !== b.arguments.length) return yield* members;
  if (a.generic === b.generic) return yield* compareSameGeneric(walk, a, b, members);
  // Two declarations that lead back to themselves, as through `map<U>(): List<U>`.
  const isRecursive =
    walk.openGenerics.includes(a.generic) && (actual !== a.generic || expected !== b.generic);
  if (isRecursive && !(yield* compareArguments(walk, a, b, "all"))) {
    if (!(yield* walk.attempt(compareGenerics(walk, a, b)))) return undefined;
  }
  return yield* inside(walk, a, members);
}
