// Writes a module that holds only what some build-time tasks need, in the scopes where it stood.
import { hash } from "node:crypto";
import { importOf, isJsxFactory } from "../../conditionals/flags/prune.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import { splice } from "../../conditionals/flags/splice.ts";
import { replace, type MappedEdit, type EditedText, type Part, type Rendered } from "../../source/edits.ts";
import type { Binding, Scope } from "../../source/scopes.ts";
import { takenName, walk, type ImportedNames, type Node, type NodeOf } from "../../source/syntax.ts";
import { valueDeclarations, type Needs } from "./needs.ts";
import { holdsAwait, type PrecompilePlan, type Site } from "./plan.ts";
import { RUNTIME } from "../protocol.ts";

/** One thing to run, at the place of `node`. */
export interface Task {
  node: Node;
  needs: Needs;
  statement: Part[];
}

export interface Slice extends Rendered {
  /** It is plain JavaScript already, as most are, and needs no compiling. */
  isPlain?: boolean;
  /** What it takes from each specifier, where that is known without parsing it again. */
  imports?: ImportedNames | undefined;
}

const versions = new WeakMap<PrecompilePlan, string>();

/** The same in a file's slice and in the whole file, so that a site gives one value to both. */
export function siteKeys(plan: PrecompilePlan): string[] {
  const { script, sites } = plan;
  if (!versions.has(plan))
    versions.set(plan, hash("sha1", script.file + script.text.source.replace(/^\uFEFF/, "")));
  return sites.map((_, index) => `${versions.get(plan)}:${index}`);
}

/** The arguments for the worker's `site` and `awaitedSite`. The array keeps a promise from being awaited. */
const siteArguments = ({ argument }: Site, key: string): Part[] => [
  `(${JSON.stringify(key)}, ${holdsAwait(argument) ? "async " : ""}() => [`,
  argument,
  "])",
];

/** The script's text as the worker runs it. */
export function buildTimeText(plan: PrecompilePlan): EditedText {
  const { script, sites, blocks } = plan;
  const keys = siteKeys(plan);
  const nested = [...script.markers.calls].flatMap(([call, marker]): MappedEdit[] =>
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

export function siteTasks(plan: PrecompilePlan): Task[] {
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

function holds(root: Node, isWanted: (node: Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= isWanted(node)));
  return found;
}

const isJsx = ({ type }: Node): boolean => type.startsWith("JSX");

/** Errs towards yes. */
const needsCompiler = (node: Node): boolean =>
  /^(?:TS|JSX|Class|ImportExpression)/.test(node.type) ||
  (node.type === "Identifier" && /^(?:require|__dirname|__filename)$/.test(node.name)) ||
  (node.type === "VariableDeclaration" && node.kind.endsWith("using")) ||
  (node.type === "Literal" && "regex" in node) ||
  ("optional" in node && node.optional === true);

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
): Slice {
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
  const pieces = [...steps.values()]
    .flat()
    .flatMap(({ parts }) => parts.filter((part) => typeof part !== "string") as Node[]);
  if (factories.length > 0 && pieces.some((node) => holds(node, isJsx))) {
    for (const { declarations } of factories) imported.add(declarations[0]!);
  }

  const statements = script.program.body.filter(
    (node): node is NodeOf<"ImportDeclaration"> =>
      node.type === "ImportDeclaration" && node.specifiers.some((each) => imported.has(each)),
  );
  const names: ImportedNames = new Map();
  const imports = statements.map((each) => {
    const specifiers = each.specifiers.filter((specifier) => imported.has(specifier));
    names.set(each.source.value, [...(names.get(each.source.value) ?? []), ...specifiers.map(takenName)]);
    return importOf(each, specifiers, text.source);
  });
  const pragmas = text.source.match(/@jsx\w*\s+[^\s*]+/g)?.map((pragma) => `/* ${pragma} */`) ?? [];
  const head = [...pragmas, ...imports, prologue, "export {};"].join("\n");
  const isPlain =
    !pieces.some((node) => holds(node, needsCompiler)) && !/\b(?:with|assert|type)\b/.test(head);
  return {
    ...text.render([head, ...nest(script.scopes.module, steps, inner)]),
    isPlain,
    imports: isPlain && prologue === "" ? names : undefined,
  };
}
