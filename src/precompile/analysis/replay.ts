// Decides whether a set-up statement may be run at build time, and makes sure that it then calls nothing
// but the language's own functions and the module's.
import type { Script } from "../../conditionals/flags/script.ts";
import { replace, type MappedEdit } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import { contains } from "../../source/lines.ts";
import { ancestorsOf, isFunction, unwrap, walk, type Node } from "../../source/syntax.ts";
import { isBuiltInMethodName } from "../language.ts";
import { RUNTIME } from "../protocol.ts";
import { someNode } from "./callees.ts";
import { importBehind } from "./footprint.ts";
import { globalsIn, isRunTimeGlobal, overlaps } from "./globals.ts";
import { collectNeeds, valueDeclarations, type Needs, type TaskPurpose } from "./needs.ts";
import { calleeOf, chainStart, isInvocation, methodNameOf } from "./results.ts";

/** Whether running `statement` by itself would mean something else, or could not be guarded. */
function cannotStandAlone(statement: Node): boolean {
  return someNode(statement, (node) => {
    if (node.type.startsWith("JSX") || node.type === "ImportExpression") return true;
    const isJump = node.type === "BreakStatement" || node.type === "ContinueStatement";
    const waits = node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    if (!isJump && !waits && node.type !== "ReturnStatement") return false;
    const around = [...ancestorsOf(node)].filter((outer) => contains(statement, outer));
    if (waits) return true;
    if (node.type === "ReturnStatement") return !around.some(isFunction);
    const label = isJump && node.label?.name;
    return !around.some((outer) =>
      label
        ? outer.type === "LabeledStatement" && outer.label.name === label
        : /^(?:For|While|DoWhile|Switch)/.test(outer.type),
    );
  });
}

/** The name of an import that `root` plainly calls. */
function importCalledIn({ scopes, text }: Script, root: Node): string | undefined {
  let found: string | undefined;
  walk(root, (node) => {
    const callee = isInvocation(node) ? calleeOf(node) : "superClass" in node ? node.superClass : undefined;
    const binding = callee && text.keeps(node) ? scopes.bindingOf(chainStart(callee)) : undefined;
    const source = binding && importBehind(binding);
    if (
      source &&
      source.specifier !== "typefold" &&
      !(isInvocation(node) && isBuiltInMethodName(methodNameOf(node) ?? "()"))
    )
      found ??= binding.name;
  });
  return found;
}

export interface ReplayRequest {
  statement: Node;
  purpose: TaskPurpose;
  /** The declarations that the build runs in any case. */
  evaluated: ReadonlySet<Node>;
  /** Whether the statement is certain to be a change. Only then is a module loaded for its sake. */
  isCertain: boolean;
  /** The global that it changes, which it may also read. */
  global?: string | undefined;
}

/** What a statement needs in order to be replayed, or else why it cannot be. */
export function needsOfReplay(script: Script, request: ReplayRequest): Needs | string {
  const { statement, purpose, evaluated, isCertain, global } = request;
  const root = statement.type === "VariableDeclarator" ? statement.init : statement;
  if (!root || /Declaration$|^SwitchCase$/.test(root.type) || cannotStandAlone(root))
    return "cannot run by itself";
  let needs: Needs;
  try {
    needs = collectNeeds(script, [root], purpose);
  } catch (error) {
    if (!(error instanceof FindingError)) throw error;
    return `depends on ${/`.*?`/.exec(error.message)![0]}`;
  }
  const added = [...needs.keys()].filter((binding) => !evaluated.has(binding.declarations[0]!));
  const imported = added.find(importBehind);
  if (imported && !isCertain) return `depends on \`${imported.name}\``;
  for (const node of [
    root,
    ...added.filter((binding) => !importBehind(binding)).flatMap(valueDeclarations),
  ]) {
    const isOwn = (path: string): boolean =>
      global !== undefined && overlaps(path, global.replace(/^process\.env\..*/, "process.env"));
    const unknown = globalsIn(script, node).find((path) => isRunTimeGlobal(path) && !isOwn(path));
    if (unknown) return `depends on \`${unknown}\``;
    const called = importCalledIn(script, node);
    if (called) return `calls \`${called}\``;
    if (node !== root && !isFunction(node) && cannotStandAlone(node)) return "cannot run by itself";
  }
  return needs;
}

/** Edits that have the worker look at each function before code in `roots` calls it. */
export function guardEdits({ markers }: Script, roots: Iterable<Node>): MappedEdit[] {
  const edits = new Map<Node, MappedEdit>();
  for (const root of roots) {
    walk(root, (node) => {
      if (!isInvocation(node) || (node.type === "CallExpression" && markers.calls.has(node))) return;
      const callee = unwrap(calleeOf(node));
      if (node.type === "NewExpression")
        edits.set(node, replace(node.callee, `(${RUNTIME}.callee(`, node.callee, "))"));
      else if (callee.type !== "MemberExpression") {
        if (callee.type !== "Super")
          edits.set(node, replace(calleeOf(node), `${RUNTIME}.callee(`, calleeOf(node), ")"));
      } else if (callee.object.type !== "Super" && callee.property.type !== "PrivateIdentifier") {
        // The wrapper would end an optional chain, so it takes that chain's `undefined` and starts another.
        const isInChain =
          !callee.optional && someNode(callee.object, (each) => "optional" in each && each.optional === true);
        const end = isInChain ? `)?.${callee.computed ? "[" : ""}` : ")";
        const range = {
          start: callee.object.start,
          end: isInChain ? callee.property.start : callee.object.end,
        };
        edits.set(node, replace(range, `${RUNTIME}.receiver(`, callee.object, end));
      }
    });
  }
  return [...edits.values()];
}
