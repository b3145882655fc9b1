// Writes a module that holds only what some build-time tasks need, in the scopes where it stood.
import { createHash } from "node:crypto";
import { importOf, isJsxFactory } from "../conditionals/prune.ts";
import type { Script } from "../conditionals/script.ts";
import { splice } from "../conditionals/splice.ts";
import { replace, type Edit, type EditedText, type Part, type Rendered } from "../source/edits.ts";
import type { Binding, Scope } from "../source/scopes.ts";
import { walk, type Node, type NodeOf } from "../source/syntax.ts";
import { valueDeclarations, type Needs } from "./needs.ts";
import { holdsAwait, type Plan, type Site } from "./plan.ts";
import { RUNTIME } from "./protocol.ts";

/** One thing to run, at the place of `node`. */
export interface Task {
  node: Node;
  needs: Needs;
  statement: Part[];
}

/** The same in a file's slice and in the whole file, so that a site gives one value to both. */
export function siteKeys({ script, sites }: Plan): string[] {
  const version = createHash("sha1")
    .update(script.file)
    .update(script.text.source.replace(/^\uFEFF/, ""))
    .digest("hex");
  return sites.map((_, index) => `${version}:${index}`);
}

/** The arguments for the worker's `site` and `awaitedSite`. The array keeps a promise from being awaited. */
const siteArguments = ({ argument }: Site, key: string): Part[] => [
  `(${JSON.stringify(key)}, ${holdsAwait(argument) ? "async " : ""}() => [`,
  argument,
  "])",
];

/** The script's text as the worker runs it. */
export function buildTimeText(plan: Plan): EditedText {
  const { script, sites, blocks } = plan;
  const keys = siteKeys(plan);
  const nested = [...script.markers.calls].flatMap(([call, marker]): Edit[] =>
    marker === "precompile" && call.arguments[0]
      ? [replace(call, `${RUNTIME}.nested(`, call.arguments[0], ")")]
      : [],
  );
  const remembered = sites.map((site, index) =>
    splice(
      site.call,
      holdsAwait(site.argument) ? `(await ${RUNTIME}.awaitedSite` : `(${RUNTIME}.site`,
      ...siteArguments(site, keys[index]!),
      ")[0]",
    ),
  );
  // A `return` in a block ends the check, not the function.
  const checks = blocks.flatMap(({ statements }) =>
    statements.map((each) =>
      replace(each, holdsAwait(each) ? "await (async () => {" : ";(() => {", each, "})();"),
    ),
  );
  return script.text.with([...nested, ...remembered, ...checks]);
}

export function siteTasks(plan: Plan): Task[] {
  const keys = siteKeys(plan);
  return plan.sites.map((site, index) => ({
    node: site.call,
    needs: site.needs,
    statement: [`await ${RUNTIME}.settle`, ...siteArguments(site, keys[index]!), ";"],
  }));
}

function declare(declaration: Node, binding: Binding): Part[] {
  if (declaration.type === "VariableDeclarator") return ["const ", declaration, ";"];
  if (declaration.type.endsWith("Expression")) return [`const ${binding.name} = `, declaration, ";"];
  // In `@sealed export class`, the decorators stand outside the class's range.
  const early =
    "decorators" in declaration
      ? (declaration.decorators ?? []).filter((each) => each.start < declaration.start)
      : [];
  return [...early.flatMap((each) => [each, " "]), declaration, ";"];
}

function holdsJsx(node: Node): boolean {
  let found = false;
  walk(node, ({ type }) => !(found ||= type.startsWith("JSX")));
  return found;
}

interface Step {
  node: Node;
  task: number;
  parts: Part[];
}

/** Each scope's own steps in source order, then its inner scopes, which may use all that it declares. */
function nest(
  scope: Scope,
  steps: ReadonlyMap<Scope, Step[]>,
  inner: ReadonlyMap<Scope, Set<Scope>>,
): Part[] {
  const own = (steps.get(scope) ?? []).toSorted(
    (a, b) => a.node.end - b.node.end || b.node.start - a.node.start,
  );
  const children = [...(inner.get(scope) ?? [])].sort((a, b) => a.node.start - b.node.start);
  return [
    ...own.flatMap(({ parts }) => ["\n", ...parts]),
    ...children.flatMap((child) => ["\nawait (async () => {", ...nest(child, steps, inner), "\n})();"]),
  ];
}

export function writeSlice(
  script: Script,
  text: EditedText,
  tasks: readonly Task[],
  { prologue = "", reportsTasks = true } = {},
): Rendered {
  const steps = new Map<Scope, Step[]>();
  const inner = new Map<Scope, Set<Scope>>();
  const add = (scope: Scope, step: Step): void => {
    if (reportsTasks) step.parts.unshift(`${RUNTIME}.task(${step.task});`);
    if (!steps.get(scope)?.push(step)) steps.set(scope, [step]);
    for (let child = scope; child.parent; child = child.parent)
      inner.set(child.parent, (inner.get(child.parent) ?? new Set()).add(child));
  };
  const imported = new Set<Node>();
  const declared = new Set<Node>();
  for (const [task, { node, needs, statement }] of tasks.entries()) {
    add(script.scopes.scopeAt(node), { node, task, parts: [...statement] });
    for (const binding of needs.keys()) {
      for (const declaration of valueDeclarations(binding)) {
        if (declaration.parent!.type === "ImportDeclaration") imported.add(declaration);
        else if (!declared.has(declaration))
          add(binding.scope, { node: declaration, task, parts: declare(declaration, binding) });
        declared.add(declaration);
      }
    }
  }
  const factories = [...script.scopes.module.values.values()].filter(
    ({ kind, name }) => kind === "import" && isJsxFactory(script, name),
  );
  if (factories.length > 0 && [...steps.values()].flat().some(({ node }) => holdsJsx(node))) {
    for (const { declarations } of factories) imported.add(declarations[0]!);
  }

  const statements = script.program.body.filter(
    (node): node is NodeOf<"ImportDeclaration"> =>
      node.type === "ImportDeclaration" && node.specifiers.some((each) => imported.has(each)),
  );
  const imports = statements.map((each) =>
    importOf(
      each,
      each.specifiers.filter((specifier) => imported.has(specifier)),
      text.source,
    ),
  );
  const pragmas = text.source.match(/@jsx\w*\s+[^\s*]+/g)?.map((pragma) => `/* ${pragma} */`) ?? [];
  return text.render([
    [...pragmas, ...imports, prologue, "export {};"].join("\n"),
    ...nest(script.scopes.module, steps, inner),
  ]);
}
