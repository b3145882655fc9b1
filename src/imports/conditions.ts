// Writes the `#if` condition under which some text or an export is active, as an expression.
import { foldDirectives, type Branch, type Folded } from "../conditionals/directives/fold.ts";
import { isLink, type Declared, type Link } from "../modules/module-table.ts";
import type { Route } from "../modules/best-specifier.ts";
import type { BuildFile, BuildScope } from "./build-file.ts";

const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|\/\/.*|\/\*.*?\*\//g;
const isSimple = (condition: string): boolean => /^!?(?:[\w$.]+|defined\([\w$ ]+\))$/.test(condition);

export function not(condition: string): string {
  if (!isSimple(condition)) return `!(${condition})`;
  return condition.startsWith("!") ? condition.slice(1) : `!${condition}`;
}

export function allOf(conditions: readonly (string | undefined)[]): string | undefined {
  const parts = [...new Set(conditions)].filter((each) => each !== undefined);
  return parts.length < 2
    ? parts[0]
    : parts.map((part) => (/\|\||\?/.test(part) ? `(${part})` : part)).join(" && ");
}

export function anyOf(conditions: readonly string[]): string {
  const parts = [...new Set(conditions)];
  return parts.map((part) => (parts.length > 1 && part.includes("?") ? `(${part})` : part)).join(" || ");
}

/** Undefined for `#else`. */
function testOf({ directive: { name, argument } }: Branch): string | undefined {
  const text = argument
    .replace(STRING_OR_COMMENT, "$1")
    .replace(/\s*[\r\n]\s*/g, " ")
    .trim();
  if (name === "else") return undefined;
  return name === "ifdef" ? `defined(${text})` : name === "ifndef" ? `!defined(${text})` : text;
}

function conditionOf(branch: Branch | undefined): string | undefined {
  if (!branch) return undefined;
  const failed: string[] = [];
  for (let arm = branch.previous; arm; arm = arm.previous) failed.unshift(not(testOf(arm) ?? "true"));
  return allOf([conditionOf(branch.outer), ...failed, testOf(branch)]);
}

export const branchAt = ({ branches }: Folded, offset: number): Branch | undefined =>
  branches.findLast(({ start, end }) => start <= offset && offset < end);

/** Undefined where the text is active in every build. */
export const conditionAt = (folded: Folded, offset: number): string | undefined =>
  conditionOf(branchAt(folded, offset));

/** What a condition would give at an offset. Undefined if it would be an error there. */
export function evaluateCondition(
  condition: string,
  { folded }: BuildFile,
  offset: number,
): boolean | undefined {
  const symbols = folded.symbolsAt(offset);
  const { branches, diagnostics } = foldDirectives(`// #if ${condition}\n// #endif\n`, {
    file: "if.ts",
    symbols,
  });
  return diagnostics.length === 0 ? branches[0]?.active : undefined;
}

/** Like `conditionAt`, but an `#if` that has the name in every arm, `#else` included, decides nothing. */
function exportConditionAt(
  { folded }: BuildScope,
  file: string,
  offset: number,
  name: string,
): string | undefined {
  const own = folded.get(file);
  let branch = own && branchAt(own, offset);
  const firstArm = (arm: Branch): Branch => (arm.previous ? firstArm(arm.previous) : arm);
  for (; branch; branch = branch.outer) {
    const first = firstArm(branch);
    const arms = own!.branches.filter((arm) => firstArm(arm) === first);
    const { text } = folded.sources.linesOf(file)!;
    const hasName = ({ start, end }: Branch): boolean => {
      const code = text.slice(start, end);
      return code.split(/[^\p{ID_Continue}$]+/u).includes(name) || /\bexport\s*\*/.test(code);
    };
    if (arms.at(-1)!.directive.name !== "else" || !arms.every(hasName)) break;
  }
  return conditionOf(branch);
}

/** The condition under which a route's name exists: that of its declaration, and of each re-export on the way. */
export function conditionOfRoute(build: BuildScope, route: Route): string | undefined {
  const { modules } = build;
  const conditions: (string | undefined)[] = [];
  const seen = new Set<Declared | Link>();
  const visit = (file: string, target: Declared | Link | undefined, name: string): void => {
    if (!target || seen.has(target)) return;
    seen.add(target);
    const { top } = modules.graph.module(file);
    const node = isLink(target) ? target.node : target.declarations[0];
    if (node) conditions.push(exportConditionAt(build, file, node.start, name));
    if (!isLink(target)) return;
    const [next = name] = target.path;
    if (target.specifier === undefined) visit(file, top.locals.get(next) ?? top.imports.get(next), next);
    else enter(modules.resolve(target.specifier, file), next);
  };
  const enter = (file: string | undefined, name: string): void => {
    if (file === undefined || !build.folded.get(file)) return;
    const { top } = modules.graph.module(file);
    const passesIt = (star: Link): boolean => modules.graph.follow({ ...star, path: [name] }, top).length > 0;
    visit(file, top.exports.get(name)?.[0] ?? top.assignment ?? top.stars.find(passesIt), name);
  };
  if (route.kind !== "namespace") enter(route.source.file, route.kind === "default" ? "default" : route.name);
  return allOf(conditions);
}
