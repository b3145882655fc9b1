// Finds the declarations that a piece of build-time code needs, and refuses those not known at build time.
import { markerOf } from "../../conditionals/flags/markers.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import { FindingError } from "../../source/errors.ts";
import { contains, Lines } from "../../source/lines.ts";
import type { Binding, Reference } from "../../source/scopes.ts";
import { ancestorsOf, walk, type Node } from "../../source/syntax.ts";

/** Each needed binding, with the one that needed it. */
export type Needs = Map<Binding, Binding | undefined>;

/** What is being run, for messages. */
export interface TaskPurpose {
  offset: number;
  /** For example "precompile()". */
  subject: string;
  help: string;
}

const linesOf = new WeakMap<Script, Lines>();

export function lineOf(script: Script, { start }: Node): number {
  if (!linesOf.has(script)) linesOf.set(script, new Lines(script.text.source));
  return linesOf.get(script)!.positionAt(start).line;
}

/** Fails at the call, and names the declarations that led to the run-time value. */
export function runTimeValue(
  purpose: TaskPurpose,
  needs: Needs,
  via: Binding | undefined,
  name: string,
  reason: string,
): FindingError {
  const chain = [name];
  for (let binding = via; binding; binding = needs.get(binding)) chain.unshift(binding.name);
  const way = chain.length > 1 ? ` (${chain.join(" -> ")})` : "";
  const message = `${purpose.subject} needs \`${name}\`${way}, which is not known at build time: ${reason}.`;
  return new FindingError({ rule: "run-time-value", offset: purpose.offset, message, help: purpose.help });
}

const isAmbient = (declaration: Node): boolean =>
  [declaration, ...ancestorsOf(declaration)].some((node) => "declare" in node && node.declare);

/** The declarations of a binding that leave something at run time. */
export const valueDeclarations = (binding: Binding): Node[] =>
  binding.declarations.filter((each) => each.type !== "TSDeclareFunction" && !isAmbient(each));

function whyUnknown(script: Script, binding: Binding): string | undefined {
  const { kind, name, scope, declarations } = binding;
  if (kind === "parameter") return "it is a parameter";
  if (kind === "using" || kind === "enum-member")
    return kind === "using" ? "it is declared with `using`" : "it is a member of the enum being declared";
  const [declarator, second] = declarations;
  if (declarator?.type !== "VariableDeclarator") return undefined;
  const exported = declarator.parent!.parent!.type === "ExportNamedDeclaration";
  const home = exported ? declarator.parent!.parent!.parent! : declarator.parent!.parent!;
  if (home.type.startsWith("For")) return "it is a loop variable";
  if (second) return `it is declared again on line ${lineOf(script, second)}`;
  if (!script.text.keeps(declarator.parent!) && kind === "var") return "it has no initial value";
  if (kind === "var" && home !== scope.node) return "it is a `var` that is set only if its block runs";
  const outsiders = kind !== "const" && scope === script.scopes.module && script.component;
  return outsiders && (exported || outsiders.mentions(name)) ? "the component can reassign it" : undefined;
}

/** `this`, `super`, `new.target` or `yield` in `root` that belongs to the code around it. */
function borrowedContext(script: Script, root: Node): string | undefined {
  let found: string | undefined;
  walk(root, (node) => {
    const parent = node.parent!;
    const hasOwnThis =
      /^(?:FunctionExpression|FunctionDeclaration|StaticBlock)$/.test(node.type) ||
      ((parent.type === "PropertyDefinition" || parent.type === "AccessorProperty") &&
        parent.value === node &&
        node !== root);
    if (found || hasOwnThis) return false;
    if (
      !/^(?:ThisExpression|Super|YieldExpression|MetaProperty)$/.test(node.type) ||
      !script.text.keeps(node)
    )
      return true;
    found = /^(?:this|super|yield|new\.target)/.exec(script.text.source.slice(node.start, node.end))?.[0];
    return true;
  });
  return found;
}

function borrowsArguments({ identifier, binding }: Reference, root: Node): boolean {
  if (binding || identifier.name !== "arguments") return false;
  const owner = [...ancestorsOf(identifier)].find(
    ({ type }) => type === "FunctionExpression" || type === "FunctionDeclaration",
  );
  return owner !== undefined && !contains(root, owner);
}

const isDeclaredIn = (binding: Binding, node: Node): boolean =>
  binding.kind === "parameter"
    ? contains(node, binding.identifier)
    : binding.declarations.every((each) => contains(node, each));

/** What one piece of code needs by itself. */
interface DirectNeeds {
  bindings: Binding[];
  /** The `this` or the like that it takes from the code around it. */
  borrowed: string | undefined;
}

const directNeeds = new WeakMap<Node, DirectNeeds>();

/** Remembered, so that a table is searched once however many calls use it. */
function directNeedsOf(script: Script, root: Node): DirectNeeds {
  if (!directNeeds.has(root)) {
    const references = script.scopes
      .referencesIn(root)
      .filter(({ erased, identifier }) => !erased && script.text.keeps(identifier));
    const borrowed =
      borrowedContext(script, root) ??
      references.find((each) => borrowsArguments(each, root))?.identifier.name;
    const bindings = [...new Set(references.flatMap(({ binding }) => binding ?? []))].filter(
      (binding) => !isDeclaredIn(binding, root),
    );
    directNeeds.set(root, { bindings, borrowed });
  }
  return directNeeds.get(root)!;
}

const knownNeeds = new WeakMap<Script, Map<string, Needs>>();

/**
 * Follows `roots` and `bindings` to every declaration that they need. Throws a `FindingError` at a run-time
 * value. Code that names the same bindings gets the same object, which later steps then handle once.
 */
export function collectNeeds(
  script: Script,
  roots: readonly Node[],
  purpose: TaskPurpose,
  bindings: readonly Binding[] = [],
): Needs {
  const needs: Needs = new Map();
  const need = (binding: Binding, via: Binding | undefined): void => {
    if (needs.has(binding) || valueDeclarations(binding).length === 0 || markerOf(binding, script.scopes))
      return;
    const reason = whyUnknown(script, binding);
    if (reason) throw runTimeValue(purpose, needs, via, binding.name, reason);
    needs.set(binding, via);
  };
  const search = (nodes: readonly Node[], via: Binding | undefined): void => {
    for (const root of nodes) {
      const { bindings: named, borrowed } = directNeedsOf(script, root);
      if (borrowed) throw runTimeValue(purpose, needs, via, borrowed, "it belongs to a call at run time");
      for (const binding of named) if (!nodes.some((node) => isDeclaredIn(binding, node))) need(binding, via);
    }
  };
  for (const binding of bindings) need(binding, undefined);
  search(roots, undefined);

  const known = knownNeeds.get(script) ?? new Map<string, Needs>();
  const key = Array.from(needs.keys(), ({ identifier }) => identifier.start).join();
  if (!known.has(key)) {
    for (const binding of needs.keys()) search(valueDeclarations(binding), binding);
    knownNeeds.set(script, known.set(key, needs));
  }
  return known.get(key)!;
}
