// Writes the code that runs a `comptime` block: a function made from the block, and a call of it for each call.
import type { Part } from "../../source/edits.ts";
import { contains } from "../../source/lines.ts";
import { specifierName, unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import { collectNeeds, type TaskPurpose } from "../analysis/needs.ts";
import { readParameters, type PrecompilePlan } from "../analysis/plan.ts";
import type { SetupSubject } from "../analysis/setup.ts";
import { writeSlice, type Slice, type SliceOptions } from "../analysis/slice.ts";
import type { ComptimeBlock } from "./blocks.ts";
import { nameOf, type CheckedCall } from "./calls.ts";

/** Without TypeScript's `this` parameter, which takes no argument. */
const parametersOf = ({ owner }: ComptimeBlock): Node[] =>
  owner.params.filter((each) => each.type !== "Identifier" || each.name !== "this");

const commaSeparated = (items: readonly Part[][]): Part[] =>
  items.flatMap((item) => [...item, ", "]).slice(0, -1);

/** A module whose default export runs the block. */
export function blockSlice(plan: PrecompilePlan, block: ComptimeBlock, options: SliceOptions): Slice {
  const read = readParameters(block);
  const parameters = parametersOf(block).map((each, index): Part[] => [
    read.includes(each) ? each : `__unread${index}`,
  ]);
  const statement = ["__check = async (", ...commaSeparated(parameters), ") => {", ...block.statements, "};"];
  const prologue = "let __check; export { __check as default };";
  return writeSlice(plan, plan.blockSetups.get(block)!, [statement], { ...options, prologue });
}

/** For `f({ id: "A", onClick })` and a block that reads only `id`, the properties that it needs. */
function neededProperties(block: ComptimeBlock, parameter: Node, argument: Node): Node[] | undefined {
  const pattern = parameter.type === "AssignmentPattern" ? parameter.left : parameter;
  const object = unwrap(argument);
  if (pattern.type !== "ObjectPattern" || object.type !== "ObjectExpression") return undefined;
  const keyOf = (node: Node): string =>
    node.type === "Property" && !node.computed ? specifierName(node.key) : "";
  if ([...pattern.properties, ...object.properties].some((each) => keyOf(each) === "")) return undefined;
  const read = pattern.properties
    .filter((each) => [...block.reads].some(({ identifier }) => contains(each, identifier)))
    .map(keyOf);
  return object.properties.filter((each) => read.includes(keyOf(each)));
}

/** The first argument of a tag function, made by a template with the same text and no values. */
function stringsOf({ quasis }: NodeOf<"TemplateLiteral">): string {
  return `((strings) => strings)\`${quasis.map(({ value }) => value.raw).join("${0}")}\``;
}

/** One call's check. Its `roots` are the arguments that the block reads. */
export interface CallTask extends SetupSubject {
  statement: Part[];
}

/** Throws a `FindingError` if an argument that the block reads is not known at build time. */
export function callTask(plan: PrecompilePlan, { call, block }: CheckedCall, check: string): CallTask {
  const [parameters, read] = [parametersOf(block), readParameters(block)];
  const lastRead = parameters.findLastIndex((each) => read.includes(each));
  const takesRest = parameters[lastRead]?.type === "RestElement";
  const given: Node[] = "quasi" in call ? [call.quasi, ...call.quasi.expressions] : call.arguments;
  const passed = takesRest ? given : given.slice(0, lastRead + 1);
  const roots: Node[] = [];
  let afterSpread = false;
  const args = passed.map((argument, index): Part[] => {
    // After a spread, any argument may land on any parameter.
    afterSpread ||= argument.type === "SpreadElement";
    const parameter = parameters[Math.min(index, lastRead)]!;
    if (!afterSpread && !read.includes(parameter)) return ["void 0"];
    if ("quasi" in call && argument === call.quasi) return [stringsOf(call.quasi)];
    const properties = afterSpread ? undefined : neededProperties(block, parameter, argument);
    roots.push(...(properties ?? [argument]));
    return properties ? ["{", ...commaSeparated(properties.map((each) => [each])), "}"] : [argument];
  });
  const purpose: TaskPurpose = {
    offset: call.start,
    subject: `The comptime block of ${nameOf(block)}`,
    help: "Pass a value that is known at build time for each parameter that the block reads.",
  };
  const needs = collectNeeds(plan.script, roots, purpose);
  return { node: call, roots, needs, purpose, statement: [`await ${check}(`, ...commaSeparated(args), ");"] };
}
