// Which declaration each name in a file refers to. The kept libraries for this do not know
// TypeScript's separate meanings, or take longer to load than a build spends here.
import { roleOf, type BindingKind, type Identifier, type Meaning } from "./identifier-role.ts";
import { childrenOf, isFunction, type Node, type Program } from "./syntax.ts";
import { shareMergedMembers } from "./merged-scopes.ts";

export interface Scope {
  node: Node;
  parent: Scope | undefined;
  values: Map<string, Binding>;
  types: Map<string, Binding>;
}

export interface Binding {
  name: string;
  kind: BindingKind;
  identifier: Identifier;
  /** Declarators, specifiers, functions, classes and so on. Overloads and merging give several. */
  declarations: Node[];
  scope: Scope;
  references: Reference[];
}

export interface Reference {
  identifier: Identifier;
  /** Undefined for a global. */
  binding: Binding | undefined;
  scope: Scope;
  meaning: Meaning;
  /** It stands in a type, so nothing of it is left at run time. */
  erased: boolean;
  writes: boolean;
}

const OPENS_SCOPE = new Set<string>(
  `BlockStatement ForStatement ForInStatement ForOfStatement SwitchStatement CatchClause StaticBlock
   FunctionDeclaration FunctionExpression ArrowFunctionExpression ClassDeclaration ClassExpression
   TSModuleBlock TSEnumBody TSInterfaceDeclaration TSTypeAliasDeclaration TSMappedType TSConditionalType
   TSDeclareFunction TSEmptyBodyFunctionExpression TSFunctionType TSConstructorType TSMethodSignature
   TSCallSignatureDeclaration TSConstructSignatureDeclaration`.split(/\s+/),
);

const ERASED = new Set<string>(
  `TSTypeAnnotation TSTypeParameterDeclaration TSTypeParameterInstantiation TSInterfaceDeclaration
   TSTypeAliasDeclaration TSClassImplements TSDeclareFunction TSTypeQuery TSTypeReference TSTypeLiteral`.split(
    /\s+/,
  ),
);

const isErased = (node: Node): boolean =>
  ERASED.has(node.type) ||
  ("declare" in node && node.declare === true) ||
  ("exportKind" in node && node.exportKind === "type");

const holdsVars = ({ node }: Scope): boolean =>
  /^(?:Program|StaticBlock|TSModuleBlock)$/.test(node.type) ||
  (node.type === "BlockStatement" && isFunction(node.parent!));

function nearestScope(scope: Scope, fits: (scope: Scope) => boolean): Scope {
  return fits(scope) || !scope.parent ? scope : nearestScope(scope.parent, fits);
}

/** The scope that a declaration's name goes into, given the scope that its identifier stands in. */
function homeOf(kind: BindingKind, declaration: Node, scope: Scope): Scope {
  if (kind === "var") return nearestScope(scope, holdsVars);
  if (declaration.parent?.type === "TSInferType") {
    return nearestScope(
      scope,
      ({ node }) => node.type === "TSConditionalType" && declaration.end <= node.extendsType.end,
    );
  }
  const isOwnName = scope.node === declaration && kind !== "parameter" && kind !== "type-parameter";
  return isOwnName && !declaration.type.endsWith("Expression") ? scope.parent! : scope;
}

export function lookUp(
  scope: Scope | undefined,
  name: string,
  meaning: Meaning = "value",
): Binding | undefined {
  for (; scope; scope = scope.parent) {
    const value = meaning === "type" ? undefined : scope.values.get(name);
    const found = value ?? (meaning === "value" ? undefined : scope.types.get(name));
    if (found) return found;
  }
  return undefined;
}

export class Scopes {
  readonly module: Scope;
  /** In source order. */
  readonly references: Reference[] = [];
  readonly bindings: Binding[] = [];
  /** A direct `eval` can use any name, with no reference to show for it. */
  readonly callsEval: boolean = false;
  readonly #scopes = new Map<Node, Scope>();
  readonly #references = new Map<Node, Reference>();
  readonly #declared = new Map<Node, Binding>();

  constructor(program: Program) {
    this.module = this.#open(program, undefined);
    this.#visit(program, this.module, false);
    this.references.sort((a, b) => a.identifier.start - b.identifier.start);
    shareMergedMembers(this.#scopes.values());
    for (const reference of this.references) {
      const { identifier, scope, meaning } = reference;
      reference.binding = lookUp(scope, identifier.name, meaning);
      reference.binding?.references.push(reference);
      if (identifier.name === "eval" && identifier.parent!.type === "CallExpression") this.callsEval = true;
    }
  }

  referenceOf(identifier: Node): Reference | undefined {
    return this.#references.get(identifier);
  }

  /** The binding that an identifier uses or declares. Undefined for a global. */
  bindingOf(identifier: Node): Binding | undefined {
    return this.#references.get(identifier)?.binding ?? this.#declared.get(identifier);
  }

  /** The innermost scope that is `node`'s own or holds it. */
  scopeAt(node: Node): Scope {
    return this.#scopes.get(node) ?? this.scopeAt(node.parent!);
  }

  /** The references inside `node`. */
  referencesIn({ start, end }: Node): Reference[] {
    const firstFrom = (offset: number): number => {
      let [low, high] = [0, this.references.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (this.references[middle]!.identifier.start < offset) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return this.references.slice(firstFrom(start), firstFrom(end));
  }

  #open(node: Node, parent: Scope | undefined): Scope {
    const scope: Scope = { node, parent, values: new Map(), types: new Map() };
    this.#scopes.set(node, scope);
    return scope;
  }

  #visit(node: Node, outer: Scope, inErased: boolean): void {
    const erased = inErased || isErased(node);
    if (node.type === "Identifier" || node.type === "JSXIdentifier") this.#record(node, outer, erased);
    const scope = OPENS_SCOPE.has(node.type) ? this.#open(node, outer) : outer;
    for (const child of childrenOf(node)) {
      const standsOutside =
        (node.type === "SwitchStatement" && child === node.discriminant) ||
        (node.type === "TSConditionalType" && (child === node.checkType || child === node.falseType));
      this.#visit(child, standsOutside ? outer : scope, erased);
    }
  }

  #record(identifier: Identifier, scope: Scope, erased: boolean): void {
    const role = roleOf(identifier);
    if (!role) return;
    const { name } = identifier;
    const { meaning } = role;
    if (role.role === "uses") {
      const reference: Reference = {
        identifier,
        binding: undefined,
        scope,
        meaning,
        erased,
        writes: role.writes,
      };
      this.references.push(reference);
      this.#references.set(identifier, reference);
      return;
    }
    const home = homeOf(role.kind, role.declaration, scope);
    let binding = (meaning === "type" ? home.types : home.values).get(name);
    if (!binding) {
      binding = { name, kind: role.kind, identifier, declarations: [], scope: home, references: [] };
      this.bindings.push(binding);
    }
    if (meaning !== "type") home.values.set(name, binding);
    if (meaning !== "value" && !home.types.has(name)) home.types.set(name, binding);
    binding.declarations.push(role.declaration);
    this.#declared.set(identifier, binding);
  }
}
