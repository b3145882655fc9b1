// Follows a name to the expression behind it, also into another of the project's files, so that
// `import { isBrowser } from "./env"` and `isBrowser()` guard as the test inside them does.
import type { Binding } from "../../source/scopes.ts";
import { isFunction, memberName, specifierName, unwrap, type Node } from "../../source/syntax.ts";
import type { ParsedScript } from "./scripts.ts";

export interface Definition {
  file: string;
  node: Node;
}

export interface GuardModules {
  /** Undefined for a file that is not one of the user's. */
  scriptOf(file: string): ParsedScript | undefined;
  resolve(specifier: string, from: string): string | undefined;
}

/** How many names and files one search may pass through. It also ends cycles. */
const LONGEST_SEARCH = 2000;

class Search {
  readonly #modules: GuardModules;
  readonly #seen = new Set<unknown>();

  constructor(modules: GuardModules) {
    this.#modules = modules;
  }

  /** What `node` stands for, or else itself. */
  follow({ file, node: wrapped }: Definition): Definition {
    const node = unwrap(wrapped);
    const { scopes } = this.#modules.scriptOf(file)!;
    const binding = scopes.bindingOf(node.type === "MemberExpression" ? unwrap(node.object) : node);
    const found =
      binding &&
      (node.type === "MemberExpression"
        ? this.#member(file, binding, memberName(node))
        : this.#binding(file, binding));
    return found ?? { file, node };
  }

  #isNew(step: unknown): boolean {
    return this.#seen.size < LONGEST_SEARCH && this.#seen.size < this.#seen.add(step).size;
  }

  #member(
    file: string,
    { declarations: [declaration] }: Binding,
    name: string | undefined,
  ): Definition | undefined {
    const owner = declaration?.type === "ImportNamespaceSpecifier" ? declaration.parent : undefined;
    return owner?.type === "ImportDeclaration" && name !== undefined
      ? this.#exported(owner.source.value, file, name)
      : undefined;
  }

  #binding(file: string, binding: Binding | undefined): Definition | undefined {
    const node = binding?.declarations.at(-1);
    if (!binding || !node || !this.#isNew(binding) || binding.references.some(({ writes }) => writes))
      return undefined;
    if (node.type === "FunctionDeclaration") return { file, node };
    if (node.type === "VariableDeclarator") {
      const init = binding.kind === "const" && node.id.type === "Identifier" ? node.init : undefined;
      return init ? this.follow({ file, node: init }) : undefined;
    }
    if (node.parent?.type !== "ImportDeclaration" || node.type === "ImportNamespaceSpecifier")
      return undefined;
    const name = node.type === "ImportSpecifier" ? specifierName(node.imported) : "default";
    return this.#exported(node.parent.source.value, file, name);
  }

  #exported(specifier: string, from: string, name: string): Definition | undefined {
    const file = this.#modules.resolve(specifier, from);
    const script = file !== undefined && this.#isNew(`${file}\0${name}`) && this.#modules.scriptOf(file);
    if (!script) return undefined;
    const local = (localName: string): Binding | undefined => script.scopes.module.values.get(localName);
    for (const statement of script.program.body) {
      if (statement.type === "ExportDefaultDeclaration" && name === "default")
        return this.follow({ file, node: statement.declaration });
      if (statement.type !== "ExportNamedDeclaration") continue;
      const declared = local(name)?.identifier.start ?? -1;
      if (statement.declaration && statement.start <= declared && declared < statement.end)
        return this.#binding(file, local(name));
      const listed = statement.specifiers.find(({ exported }) => specifierName(exported) === name);
      if (!listed) continue;
      const original = specifierName(listed.local);
      return statement.source
        ? this.#exported(statement.source.value, file, original)
        : this.#binding(file, local(original));
    }
    for (const statement of name === "default" ? [] : script.program.body) {
      const found =
        statement.type === "ExportAllDeclaration" &&
        !statement.exported &&
        this.#exported(statement.source.value, file, name);
      if (found) return found;
    }
    return undefined;
  }
}

/** What a function without parameters returns, if that is all that it does. */
function soleResult(node: Node): Node | undefined {
  if (!isFunction(node) || node.async || node.generator || node.params.length > 0) return undefined;
  if (node.body?.type !== "BlockStatement") return node.body ?? undefined;
  const [first] = node.body.body;
  return (first?.type === "ReturnStatement" && first.argument) || undefined;
}

/** The expression in another file that a name stands for, or the one that a call returns. */
export function definitionOf(use: Definition, modules: GuardModules): Definition | undefined {
  const { file, node } = use;
  if (node.type === "Identifier" || node.type === "MemberExpression") {
    const definition = new Search(modules).follow(use);
    return definition.file === file ? undefined : definition;
  }
  if (node.type !== "CallExpression" || node.arguments.length > 0) return undefined;
  const callee = new Search(modules).follow({ file, node: node.callee });
  const result = soleResult(callee.node);
  return result && { file: callee.file, node: result };
}
