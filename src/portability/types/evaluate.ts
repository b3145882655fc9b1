// Turns annotations into types.
import type { ModuleGraph } from "../../modules/module-graph.ts";
import { namePath, type ModuleBlock, type Declared } from "../../modules/module-table.ts";
import { remembered } from "../../source/remembered.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import { LazyTypes } from "./later.ts";
import { homeContext, OPAQUE, oneOf, UNKNOWABLE } from "./model.ts";
import type { Context, Lazy, Mention, Shape, Type, Types } from "./model.ts";
import { conditionalType, indexedType, intersectionType, operatorType } from "./operators.ts";
import { declaredType, globalType } from "./references.ts";
import { shapeOf } from "./shapes.ts";

/** Annotations inside annotations, through any number of aliases. It keeps the stack safe. */
const MAX_DEPTH = 200;
/** For one annotation. Conditional types that call each other can double the work at every level. */
const MAX_STEPS = 5000;

export class Evaluator implements Types {
  readonly #graph: ModuleGraph;
  readonly #shapes = remembered((_origin: Declared | Type) => new Map<string, Shape>());
  readonly #lazyTypes = new LazyTypes((node, context) => {
    const type = this.#deeper(() => this.#evaluate(node, context), OPAQUE);
    if ((type.kind === "global" || type.kind === "intersection") && !this.#origins.has(type))
      this.#origins.set(type, node);
    return type;
  });
  readonly #origins = new Map<Type, Node>();
  readonly namesIn = this.#lazyTypes.namesIn;
  #depth = 0;
  #steps = 0;

  constructor(graph: ModuleGraph) {
    this.#graph = graph;
  }

  later(node: Node | null | undefined, context: Context): Lazy {
    return node
      ? this.#lazyTypes.of(node.type === "TSTypeAnnotation" ? node.typeAnnotation : node, context)
      : UNKNOWABLE;
  }

  evaluate(node: Node | null | undefined, context: Context): Type {
    return this.later(node, context)();
  }

  shapeOf(type: Type): Shape {
    const shapes = this.#shapes("mention" in type ? type.mention.declared : type);
    const key = type.kind === "instance" ? this.#lazyTypes.keyOf(type.args) : type.kind;
    if (!shapes.has(key)) {
      // A type that extends itself finds this.
      const empty = shapeOf(this, OPAQUE);
      shapes.set(key, empty).set(
        key,
        this.#deeper(() => shapeOf(this, type), empty),
      );
    }
    return shapes.get(key)!;
  }

  originOf(type: Type): object {
    if ("mention" in type) return type.mention.declared;
    return type.kind === "anonymous" ? type.nodes[0]! : (this.#origins.get(type) ?? type);
  }

  valueOf(mention: Mention): Type {
    const variable = mention.declared.declarations.find((node) => node.type === "VariableDeclarator");
    if (!variable) return { kind: "static", mention };
    return this.evaluate(
      (variable.id.typeAnnotation as Node | null) ?? variable.init,
      homeContext(mention.declared),
    );
  }

  lookUp([first = "", ...rest]: readonly string[], start: ModuleBlock): Declared[] | undefined {
    for (let block: ModuleBlock | undefined = start; block; block = block.parent) {
      const found = this.#graph.inBlock(block, first);
      if (found) return this.#graph.descend(found, rest).map(({ declared }) => declared);
    }
    return undefined;
  }

  valuesIn(owner: Declared): Map<string, Declared> {
    return new Map(
      [...this.#graph.membersOf(owner)].flatMap(([name, found]) =>
        found
          .filter((each) => each.declared.isValue && !each.typeOnly)
          .map(({ declared }) => [name, declared] as const),
      ),
    );
  }

  #deeper<Result>(compute: () => Result, otherwise: Result): Result {
    this.#steps = this.#depth === 0 ? 0 : this.#steps + 1;
    const result = ++this.#depth > MAX_DEPTH || this.#steps > MAX_STEPS ? otherwise : compute();
    this.#depth--;
    return result;
  }

  #evaluate(node: Node, context: Context): Type {
    const later = (nodes: readonly Node[]): Lazy[] => nodes.map((each) => this.later(each, context));
    switch (node.type) {
      case "TSParenthesizedType":
      case "TSOptionalType":
        return this.evaluate(node.typeAnnotation, context);
      case "TSNamedTupleMember":
        return this.evaluate(node.elementType, context);
      case "TSRestType":
        return oneOf(
          "union",
          this.shapeOf(this.evaluate(node.typeAnnotation, context)).elements.map((each) => each()),
        );
      case "TSAnyKeyword":
      case "TSUnknownKeyword":
        return { kind: "opaque", absorbs: true };
      case "TSLiteralType":
        return node.literal.type === "Literal"
          ? { kind: "literal", value: String(node.literal.value) }
          : OPAQUE;
      case "TSArrayType":
        return { kind: "global", name: "Array", args: later([node.elementType]) };
      case "TSTupleType":
        return { kind: "global", name: "Array", args: later(node.elementTypes) };
      case "TSTypeLiteral":
      case "TSFunctionType":
      case "TSConstructorType":
      case "TSMappedType":
        return { kind: "anonymous", nodes: [node], context };
      case "TSUnionType": {
        const members = node.types.filter(({ type }) => type !== "TSNeverKeyword");
        const parts = members.map((each) => this.evaluate(each, context));
        return parts.find((part) => part.kind === "opaque" && part.absorbs) ?? oneOf("union", parts);
      }
      case "TSIntersectionType":
        return intersectionType(this, node, context);
      case "TSTypeOperator":
        return operatorType(this, node, context);
      case "TSIndexedAccessType":
        return indexedType(this, this.evaluate(node.objectType, context), node.indexType, context);
      case "TSConditionalType":
        return conditionalType(this, node, context);
      case "TSTypeReference":
        return this.#reference(node.typeName, later(node.typeArguments?.params ?? []), context);
      case "TSInterfaceHeritage":
        return this.#reference(node.expression, later(node.typeArguments?.params ?? []), context);
      case "TSImportType": {
        const declared = this.#imported(node, context).find(({ isType }) => isType);
        const args = later(node.typeArguments?.params ?? []);
        return declared ? declaredType(this, mentionOf(declared, node, context), args) : OPAQUE;
      }
      case "TSTypeQuery":
        // `typeof f<T>` is a new type, without f's name.
        return node.typeArguments ? OPAQUE : this.#query(node.exprName, context);
      // As in `declare const red = Color.Red`.
      case "MemberExpression":
        return this.#reference(node, [], context);
      default:
        return OPAQUE;
    }
  }

  #reference(name: Node, args: Lazy[], context: Context): Type {
    const path = namePath(name) ?? [];
    const found = this.lookUp(path, context.block);
    if (!found) return globalType(this, path.join("."), args);
    // `Color.Red` is written through its enum.
    const candidates =
      found.length > 0 ? found : (this.lookUp(path.slice(0, -1), context.block) ?? []).filter(isEnum);
    const declared = candidates.find(({ isType }) => isType);
    return declared ? declaredType(this, mentionOf(declared, name, context), args) : OPAQUE;
  }

  #imported(node: NodeOf<"TSImportType">, { block }: Context): Declared[] {
    const path = (node.qualifier && namePath(node.qualifier)) ?? [];
    const link = { specifier: node.source.value, path, typeOnly: false, node };
    return this.#graph.follow(link, block).map(({ declared }) => declared);
  }

  #query(name: Node, context: Context): Type {
    const valueIn = (found: Declared[] | undefined): Type => {
      const declared = found?.find(({ isValue }) => isValue);
      return declared ? this.valueOf(mentionOf(declared, name, context)) : OPAQUE;
    };
    if (name.type === "TSImportType") return valueIn(this.#imported(name, context));
    const direct = valueIn(this.lookUp(namePath(name) ?? [], context.block));
    if (direct !== OPAQUE || name.type !== "TSQualifiedName") return direct;
    return this.shapeOf(this.#query(name.left, context)).properties.get(name.right.name)?.() ?? OPAQUE;
  }
}

const isEnum = ({ declarations }: Declared): boolean => declarations[0]?.type === "TSEnumDeclaration";

const mentionOf = (declared: Declared, node: Node, { block }: Context): Mention => ({
  declared,
  file: block.file,
  offset: node.start,
});
