// Follows a name to the expression behind it, through constants, objects, imports and packages, so that
// `import { isBrowser } from "./env"` guards as the test that it was set to does.
import type { Binding } from "../../source/scopes.ts";
import {
  memberName,
  specifierName,
  stringValue,
  unwrap,
  walk,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import { globalIdentifier } from "./global-access.ts";
import type { GuardModules } from "./modules.ts";

export interface Definition {
  file: string;
  /** A whole module is its Program. */
  node: Node;
  /** Set for a property of `node` that could not be followed, as in `const { SSR } = import.meta.env`. */
  member?: string;
  /** Set where `node` is a getter, whose result is meant. */
  isGetter?: boolean;
}

/** How many names and files one search may pass through. It also ends cycles. */
const LONGEST_SEARCH = 500;

export const keyName = (node: { key: Node; computed: boolean }): string | undefined =>
  node.computed ? stringValue(node.key) : specifierName(node.key);

const isCallOf = (node: Node | undefined, object: string, method: string): boolean =>
  node?.type === "CallExpression" &&
  node.callee.type === "MemberExpression" &&
  specifierName(node.callee.object) === object &&
  memberName(node.callee) === method;

/** Whether `as const` or `Object.freeze` forbids changing an object literal. */
function isReadOnly(literal: Node): boolean {
  if (isCallOf(literal.parent ?? undefined, "Object", "freeze")) return true;
  for (let node = literal.parent; node && !/Declara|Statement|Function/.test(node.type); node = node.parent) {
    const type = node.type === "TSAsExpression" ? node.typeAnnotation : undefined;
    if (type?.type === "TSTypeReference" && specifierName(type.typeName) === "const") return true;
  }
  return false;
}

/** The variable that holds an object literal, or an object around it. */
function holderOf(literal: Node): string | undefined {
  let node = literal.parent;
  while (node && node.type !== "VariableDeclarator") node = node.parent;
  return node ? specifierName(node.id) : undefined;
}

class Search {
  readonly #modules: GuardModules;
  #steps = 0;

  constructor(modules: GuardModules) {
    this.#modules = modules;
  }

  /** What an expression stands for, or else itself. */
  follow(file: string, wrapped: Node): Definition {
    const node = unwrap(wrapped);
    return (this.#steps++ < LONGEST_SEARCH && this.#step(file, node)) || { file, node };
  }

  #step(file: string, node: Node): Definition | undefined {
    const { scopes, program } = this.#modules.scriptOf(file)!;
    if (node.type === "MemberExpression") {
      const found = this.#member(this.follow(file, node.object), memberName(node));
      return found?.node === unwrap(node.object) ? undefined : found;
    }
    if (node.type === "Identifier")
      return globalIdentifier(node, scopes) === "exports"
        ? { file, node: program }
        : this.#binding(file, scopes.bindingOf(node));
    if (node.type !== "CallExpression" || !node.arguments[0]) return undefined;
    if (isCallOf(node, "Object", "freeze")) return this.follow(file, node.arguments[0]);
    const specifier =
      globalIdentifier(node.callee, scopes) === "require" ? stringValue(node.arguments[0]) : undefined;
    const module = specifier === undefined ? undefined : this.#module(specifier, file);
    return module && (this.#assigned(module.file, "module.exports") ?? module);
  }

  #member(owner: Definition, name: string | undefined): Definition | undefined {
    const { file, node } = owner;
    if (name === undefined || owner.member !== undefined || owner.isGetter) return undefined;
    if (node.type === "Program") return this.#exported(file, name, new Set());
    if (node.type === "TSModuleDeclaration" && node.body)
      return this.#binding(file, this.#modules.scriptOf(file)!.scopes.scopeAt(node.body).values.get(name));
    if (node.type === "ObjectExpression") {
      // A later spread or computed key may replace the property.
      const last = node.properties.findLast(
        (each) => each.type !== "Property" || (keyName(each) ?? name) === name,
      );
      if (last?.type !== "Property" || keyName(last) !== name || last.kind === "set") return undefined;
      if (last.kind === "get") return { file, node: last.value, isGetter: true };
      const mayChange = !isReadOnly(node) && this.#modules.mayAssign(file, name, holderOf(node));
      return mayChange ? undefined : this.follow(file, last.value);
    }
    if (node.type !== "ClassDeclaration") return { file, node, member: name };
    for (const each of node.body.body) {
      if (!("key" in each) || !each.static || keyName(each) !== name || !each.value) continue;
      if (each.type === "MethodDefinition") return { file, node: each.value, isGetter: each.kind === "get" };
      return each.type === "PropertyDefinition" && each.readonly ? this.follow(file, each.value) : undefined;
    }
    return undefined;
  }

  #binding(file: string, binding: Binding | undefined): Definition | undefined {
    const node = binding?.declarations.at(-1);
    if (!binding || !node || binding.references.some(({ writes }) => writes)) return undefined;
    if (/^(?:Function|Class|TSModule)Declaration$/.test(node.type)) return { file, node };
    if (node.type === "VariableDeclarator") {
      const { scopes, isModule } = this.#modules.scriptOf(file)!;
      // Any file can assign a script's top-level variable.
      const isShared = binding.scope === scopes.module && !isModule && this.#modules.isOwn(file);
      // A `var` in a branch stays `undefined` where the branch does not run.
      const statement = node.parent!.parent!;
      const mayBeSkipped = statement !== binding.scope.node && statement.type !== "ExportNamedDeclaration";
      const mayChange =
        binding.kind !== "const" && (isShared || mayBeSkipped || binding.declarations.length > 1);
      return node.init && !mayChange ? this.#destructured(file, binding.identifier, node.init) : undefined;
    }
    const module = node.parent?.type === "ImportDeclaration" && this.#module(node.parent.source.value, file);
    if (!module || node.type === "ImportNamespaceSpecifier") return module || undefined;
    return this.#member(module, node.type === "ImportSpecifier" ? specifierName(node.imported) : "default");
  }

  /** The part of `init` that a name in a declaration's pattern gets. */
  #destructured(file: string, target: Node, init: Node): Definition | undefined {
    const parent = target.parent!;
    if (parent.type === "VariableDeclarator") return this.follow(file, init);
    const owner = parent.type === "Property" && this.#destructured(file, parent.parent!, init);
    return owner ? this.#member(owner, keyName(parent)) : undefined;
  }

  #module(specifier: string, from: string): Definition | undefined {
    const file = this.#steps++ < LONGEST_SEARCH ? this.#modules.resolve(specifier, from) : undefined;
    const script = file !== undefined && this.#modules.scriptOf(file);
    return script ? { file, node: script.program } : undefined;
  }

  #exported(file: string, name: string, seen: Set<string>): Definition | undefined {
    const { program, scopes, isModule } = this.#modules.scriptOf(file)!;
    if (!isModule) {
      const whole = this.#assigned(file, "module.exports");
      if (whole)
        return name === "default" ? whole : whole.node === program ? undefined : this.#member(whole, name);
      return this.#assigned(file, `exports.${name}`);
    }
    const local = (localName: string): Binding | undefined => scopes.module.values.get(localName);
    for (const statement of program.body) {
      if (statement.type === "ExportDefaultDeclaration" && name === "default")
        return this.follow(file, statement.declaration);
      if (
        statement.type === "ExportAllDeclaration" &&
        statement.exported &&
        specifierName(statement.exported) === name
      )
        return this.#module(statement.source.value, file);
      if (statement.type !== "ExportNamedDeclaration") continue;
      const declared = local(name)?.identifier.start ?? -1;
      if (statement.declaration && statement.start <= declared && declared < statement.end)
        return this.#binding(file, local(name));
      const listed = statement.specifiers.find(({ exported }) => specifierName(exported) === name);
      if (!listed) continue;
      if (!statement.source) return this.#binding(file, local(specifierName(listed.local)));
      const module = this.#module(statement.source.value, file);
      return module && this.#member(module, specifierName(listed.local));
    }
    seen.add(file);
    for (const statement of name === "default" ? [] : program.body) {
      if (statement.type !== "ExportAllDeclaration" || statement.exported) continue;
      const next = this.#modules.resolve(statement.source.value, file);
      const found =
        next !== undefined &&
        !seen.has(next) &&
        this.#modules.mayExport(next, name) &&
        this.#exported(next, name, seen);
      if (found) return found;
    }
    return undefined;
  }

  /** The last value that a CommonJS file assigns to `target`, if it does so only at its top level. */
  #assigned(file: string, target: string): Definition | undefined {
    const { program, code } = this.#modules.scriptOf(file)!;
    const assignments: NodeOf<"AssignmentExpression">[] = [];
    if (code.includes(target))
      walk(program, (node) => {
        if (node.type !== "AssignmentExpression") return;
        if ([target, `module.${target}`].includes(code.slice(node.left.start, node.left.end)))
          assignments.push(node);
      });
    const isAtTop = ({ parent }: Node): boolean =>
      parent!.type === "ExpressionStatement"
        ? parent!.parent === program
        : /^(?:Assignment|Variable)/.test(parent!.type) && (parent!.parent === program || isAtTop(parent!));
    const last = assignments.at(-1);
    // A UMD wrapper assigns `module.exports` once, in a branch.
    const isUmd = target === "module.exports" && assignments.length === 1;
    return last?.operator === "=" && (isUmd || assignments.every(isAtTop))
      ? this.follow(file, last.right)
      : undefined;
  }
}

/** What an expression stands for, or else itself. */
export const definitionOf = (file: string, node: Node, modules: GuardModules): Definition =>
  new Search(modules).follow(file, node);
