// Writes the exports that a helper takes from the very module whose `precompile()` call is running. That
// module's other statements still do not run.
import type { Part } from "../../source/edits.ts";
import { contains } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import { specifierName, type Node } from "../../source/syntax.ts";
import { collectNeeds, type TaskPurpose } from "./needs.ts";
import type { PrecompilePlan } from "./plan.ts";
import { SetupPlan, type SetupSubject } from "./setup.ts";
import { writeSlice, type Slice, type SliceOptions } from "./slice.ts";

/** The names that a module exports itself, each with its binding or its expression. */
export function ownExports({
  script: { program, scopes },
}: PrecompilePlan): Map<string, Binding | Node | undefined> {
  const found = new Map<string, Binding | Node | undefined>();
  for (const node of program.body) {
    if (node.type === "ExportDefaultDeclaration") {
      const name = "id" in node.declaration ? node.declaration.id : undefined;
      found.set("default", name ? scopes.bindingOf(name) : node.declaration);
    }
    if (node.type !== "ExportNamedDeclaration" || node.exportKind === "type") continue;
    for (const { local, exported } of node.specifiers)
      found.set(specifierName(exported), node.source ? undefined : scopes.bindingOf(local));
    for (const binding of scopes.module.values.values())
      if (contains(node, binding.identifier)) found.set(binding.name, binding);
  }
  return found;
}

/** `names` may hold "*". Throws a `FindingError` if an export is not known at build time. */
export function exportSlice(plan: PrecompilePlan, names: readonly string[], options: SliceOptions): Slice {
  const { script } = plan;
  const subjects: SetupSubject[] = [];
  const statements: Part[][] = [];
  for (const [name, target] of ownExports(plan)) {
    if (!target || !(names.includes(name) || names.includes("*"))) continue;
    const node = "identifier" in target ? target.identifier : target;
    if ("identifier" in target && target.kind === "type") continue;
    const purpose: TaskPurpose = {
      offset: node.start,
      subject: "A build-time import of this module",
      help: "Move what the helper needs to a module of its own.",
    };
    const needs = collectNeeds(
      script,
      "identifier" in target ? [] : [node],
      purpose,
      "identifier" in target ? [target] : [],
    );
    const statement: Part[] =
      "identifier" in target
        ? [`export { ${target.name} as ${JSON.stringify(name)} };`]
        : ["export default (", node, ");"];
    subjects.push({ node: script.program, roots: "identifier" in target ? [] : [node], needs, purpose });
    statements.push(statement);
  }
  const forwarded = script.program.body.filter(
    (node) => node.type === "ExportAllDeclaration" || (node.type === "ExportNamedDeclaration" && node.source),
  );
  const prologue = forwarded.map(({ start, end }) => script.text.source.slice(start, end)).join("\n");
  return writeSlice(plan, new SetupPlan(script, plan.timing, subjects), statements, { ...options, prologue });
}
