// Turns the worker's account of a failed job into a finding at the call.
import type { Finding } from "../source/diagnostic.ts";
import type { TaskPurpose } from "./analysis/needs.ts";
import type { JobFailure } from "./protocol.ts";
import { mapStack } from "./stack.ts";
import type { UnitEntry } from "./units.ts";

const VALUES =
  "Values can be JSON, undefined, BigInt, Date, RegExp, URL, Map, Set, typed arrays and registered symbols.";

export async function explainFailure(
  { kind, message, stack }: JobFailure,
  { offset, subject, help }: TaskPurpose,
  entries: ReadonlyMap<number, UnitEntry>,
  root: string,
): Promise<Finding> {
  if (kind === "refused") return { rule: "run-time-value", offset, message, help };
  if (kind === "unserializable")
    return {
      rule: "unserializable-value",
      offset,
      message: `${subject} cannot ship its result. ${message}`,
      help: VALUES,
    };
  const frames = stack ? await mapStack(stack, entries, root) : [];
  return {
    rule: "build-time-error",
    offset,
    message: [`${subject} failed at build time. ${message}`, ...frames].join("\n"),
  };
}
