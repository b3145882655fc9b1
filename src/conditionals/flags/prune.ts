// Removes the imports and declarations that only removed code used. A bundler cannot, if they are impure.
import { replace, SEPARATOR, type MappedEdit, type EditedText } from "../../source/edits.ts";
import type { Binding, Reference } from "../../source/scopes.ts";
import { ancestorsOf, isFunction, unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import { markerOf } from "./markers.ts";
import type { Script } from "./script.ts";
import { removeStatement } from "./splice.ts";

export interface PruneRequest {
  /** The bindings that ran at build time. They go even if they have side effects. */
  evaluated?: ReadonlySet<Binding>;
  /** Exports that no module imports. */
  unusedExports?: ReadonlySet<string> | undefined;
}

export interface PrunedScript {
  text: EditedText;
  removed: ReadonlySet<Binding>;
}

const statementAround = (declaration: Node): Node =>
  declaration.type === "VariableDeclarator" ? declaration.parent! : declaration;

/** Whether JSX may be compiled into calls of this name. */
export const isJsxFactory = (script: Script, name: string): boolean =>
  script.dialect.endsWith("x") && /<\/|\/>/.test(script.text.source) && script.jsxFactories().has(name);

/** Whether something other than the script's own references may use a binding. */
function isPinned(script: Script, binding: Binding): boolean {
  if (binding.declarations.some((each) => /^(?:Export|For)/.test(statementAround(each).parent!.type)))
    return true;
  if (binding.declarations[0]!.type.endsWith("Expression")) return true;
  const { component } = script;
  if (markerOf(binding, script.scopes))
    return (
      Boolean(component?.isFoldedOnceCompiled) && component?.findInExpressions(binding.name) !== undefined
    );
  if (script.scopes.callsEval || isJsxFactory(script, binding.name)) return true;
  return binding.scope === script.scopes.module && (component?.mentions(binding.name) ?? false);
}

function hasNoEffect({ scopes, conditions }: Script, binding: Binding): boolean {
  if (binding.kind === "import" || markerOf(binding, scopes)) return true;
  return binding.declarations.every((declaration) => {
    if (declaration.type !== "VariableDeclarator")
      return /^(?:FunctionDeclaration|TSDeclareFunction)$/.test(declaration.type);
    const init = declaration.init && unwrap(declaration.init);
    if (!init) return false;
    const isRequire =
      init.type === "CallExpression" && init.callee.type === "Identifier" && init.callee.name === "require";
    return isRequire || isFunction(init) || conditions.valueOf(init) !== undefined;
  });
}

/** Marks and sweeps, among the bindings that removed code leads to. */
function unusedBindings(
  script: Script,
  text: EditedText,
  { evaluated, unusedExports }: PruneRequest,
): Set<Binding> {
  const { scopes } = script;
  const counts = (reference: Reference): boolean => !reference.erased;
  const unused = new Set<Binding>();
  const nominate = ({ binding }: Reference): void => {
    if (binding && !isPinned(script, binding) && (evaluated?.has(binding) || hasNoEffect(script, binding)))
      unused.add(binding);
  };
  for (const name of unusedExports ?? []) {
    const binding = scopes.module.values.get(name);
    const isExportedOnce = binding?.declarations.every(
      (each) => statementAround(each).parent!.type === "ExportNamedDeclaration",
    );
    if (binding && isExportedOnce && hasNoEffect(script, binding)) unused.add(binding);
  }
  for (const reference of scopes.references)
    if (counts(reference) && !text.keeps(reference.identifier)) nominate(reference);
  for (const binding of unused) {
    for (const declaration of binding.declarations)
      scopes.referencesIn(declaration).filter(counts).forEach(nominate);
  }

  const owners = new Map(
    [...unused].flatMap(({ declarations }) => declarations.map((node) => [node, [] as Binding[]])),
  );
  for (const binding of scopes.bindings) {
    if (!binding.kind.endsWith("parameter"))
      for (const declaration of binding.declarations) owners.get(declaration)?.push(binding);
  }
  // One declarator can declare several names, and stays while any of them is used.
  const goes = (node: Node): boolean => {
    const declared = owners.get(node) ?? [];
    const idle = (binding: Binding): boolean => binding.references.length === 0 && !isPinned(script, binding);
    return (
      declared.some((binding) => unused.has(binding)) &&
      declared.every((binding) => unused.has(binding) || idle(binding))
    );
  };
  const isLive = (reference: Reference): boolean =>
    counts(reference) &&
    text.keeps(reference.identifier) &&
    ![...ancestorsOf(reference.identifier)].some(goes);
  const toCheck = [...unused];
  for (let binding; (binding = toCheck.pop());) {
    if (!unused.has(binding) || (binding.declarations.every(goes) && !binding.references.some(isLive)))
      continue;
    unused.delete(binding);
    for (const declaration of binding.declarations) {
      toCheck.push(...owners.get(declaration)!);
      for (const reference of scopes.referencesIn(declaration))
        if (reference.binding) toCheck.push(reference.binding);
    }
  }
  return unused;
}

/** The statement with only some of its specifiers. */
export function importOf(
  statement: NodeOf<"ImportDeclaration">,
  specifiers: readonly Node[],
  source: string,
  keyword = "import",
): string {
  const textOf = ({ start, end }: Node): string => source.slice(start, end);
  const named = specifiers.filter((each) => each.type === "ImportSpecifier").map(textOf);
  const clauses = specifiers.filter((each) => each.type !== "ImportSpecifier").map(textOf);
  if (named.length > 0) clauses.push(`{ ${named.join(", ")} }`);
  return `${keyword} ${clauses.join(", ")} from ${source.slice(statement.source.start, statement.end).replace(/;?$/, ";")}`;
}

function trimImport(
  script: Script,
  statement: NodeOf<"ImportDeclaration">,
  gone: ReadonlySet<Node>,
  text: EditedText,
): MappedEdit {
  const values: Node[] = [];
  const types: string[] = [];
  for (const specifier of statement.specifiers) {
    const binding = script.scopes.bindingOf(specifier.local)!;
    const isType = specifier.type === "ImportSpecifier" && specifier.importKind === "type";
    const uses = gone.has(specifier)
      ? binding.references.filter(({ identifier }) => text.keeps(identifier))
      : binding.references;
    const asType = uses.some(({ erased }) => erased);
    // Decorator metadata turns types into values.
    const isValue = gone.has(specifier)
      ? false
      : isPinned(script, binding) || uses.some(({ erased }) => !erased);
    if (!isType && (isValue || (asType && /^\s*@[\w$]+\(/m.test(text.source)))) values.push(specifier);
    // `import { type A }` would still load the module under verbatimModuleSyntax.
    else if (isType || asType)
      types.push(importOf(statement, [specifier], text.source, "import type").replace("{ type ", "{ "));
  }
  return replace(
    statement,
    [...(values.length > 0 ? [importOf(statement, values, text.source)] : []), ...types].join(" ") ||
      SEPARATOR,
  );
}

const removeDeclaration = (statement: Node): MappedEdit =>
  removeStatement(statement.parent!.type === "ExportNamedDeclaration" ? statement.parent! : statement);

function trimVariables(statement: NodeOf<"VariableDeclaration">, gone: ReadonlySet<Node>): MappedEdit {
  const kept = statement.declarations.filter((declarator) => !gone.has(declarator));
  if (kept.length === 0) return removeDeclaration(statement);
  return replace(
    statement,
    `${statement.kind} `,
    ...kept.flatMap((declarator, index) => [declarator, index < kept.length - 1 ? ", " : ";"]),
  );
}

export function prune(script: Script, text: EditedText, request: PruneRequest = {}): PrunedScript {
  const removed = unusedBindings(script, text, request);
  const gone = new Set([...removed].flatMap((binding) => binding.declarations));
  const statements = new Set(
    [...gone].map((node) => (node.type.endsWith("Specifier") ? node.parent! : statementAround(node))),
  );
  const edits = [...statements].map((statement) => {
    if (statement.type === "ImportDeclaration") return trimImport(script, statement, gone, text);
    return statement.type === "VariableDeclaration"
      ? trimVariables(statement, gone)
      : removeDeclaration(statement);
  });
  return { text: text.with(edits), removed };
}
