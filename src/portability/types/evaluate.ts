// Turns annotations into types.
import { remembered } from "../../packages/file-system.ts";
import type { ModuleGraph } from "../../packages/module-graph.ts";
import { namePath, type Block, type Declared } from "../../packages/module-table.ts";
import { walk, type Node, type NodeOf } from "../../source/syntax.ts";
import { LazyTypes } from "./later.ts";
import {
  alternativesOf,
  ANY_CHOICE,
  STILL_OPEN,
  UNKNOWABLE,
  CHOSEN,
  homeContext,
  OPAQUE,
  oneOf,
  withVariables,
} from "./model.ts";
import type { Context, Lazy, Mention, Shape, Type, Types } from "./model.ts";
import { declaredType, globalType, withoutParentheses } from "./references.ts";
import { shapeOf } from "./shapes.ts";

/** Annotations inside annotations, through any number of aliases. It keeps the stack safe. */
const MAX_DEPTH = 200;
/** For one annotation. Conditional types that call each other can double the work at every level. */
const MAX_STEPS = 5000;

const isEmptyObject = (node: Node): boolean =>
  node.type === "TSUnknownKeyword" || (node.type === "TSTypeLiteral" && node.members.length === 0);

/** Looks through `[T]`, which is how a conditional type tests `T` as a whole. */
function isOpen(type: Type, kind: "chosen" | "deferred"): boolean {
  return type.kind === kind || (type.kind === "global" && type.args.some((arg) => arg().kind === kind));
}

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

  lookUp([first = "", ...rest]: readonly string[], start: Block): Declared[] | undefined {
    for (let block: Block | undefined = start; block; block = block.parent) {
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
        return this.#intersection(node, context);
      case "TSTypeOperator":
        return this.#operator(node, context);
      case "TSIndexedAccessType":
        return this.#indexed(this.evaluate(node.objectType, context), node.indexType, context);
      case "TSConditionalType":
        return this.#conditional(node, context);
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

  #intersection(node: NodeOf<"TSIntersectionType">, context: Context): Type {
    const parts = node.types
      .filter((each) => !isEmptyObject(withoutParentheses(each)))
      .map((each) => this.evaluate(each, context));
    // `X & {}` is X itself. An intersection inside another is spliced in, and loses its name.
    if (parts.length < 2)
      return parts[0]?.kind === "anonymous" || parts[0]?.kind === "instance" ? parts[0] : OPAQUE;
    return {
      kind: "intersection",
      parts: [...new Set(parts.flatMap((part) => (part.kind === "intersection" ? part.parts : part)))],
    };
  }

  #operator({ operator, typeAnnotation }: NodeOf<"TSTypeOperator">, context: Context): Type {
    const operand = this.evaluate(typeAnnotation, context);
    if (operator !== "keyof" || operand.kind === "chosen") return operand;
    if (operand.kind === "deferred") return STILL_OPEN();
    const keys = [...this.shapeOf(operand).properties.keys()];
    return oneOf(
      "union",
      keys.map((value) => ({ kind: "literal", value })),
    );
  }

  #indexed(object: Type, indexNode: Node, context: Context): Type {
    const index = this.evaluate(indexNode, context);
    if (object.kind === "deferred" || index.kind === "deferred")
      return { kind: "deferred", parts: [() => object] };
    if (object.kind === "chosen") return CHOSEN;
    const found = alternativesOf(object).flatMap((part) => {
      const { properties, elements } = this.shapeOf(part);
      if (index.kind === "chosen") return [...properties.values(), ...elements];
      if (/^TS(?:Number|String)Keyword$/.test(indexNode.type)) return elements;
      return alternativesOf(index).flatMap((key) => {
        if (key.kind !== "literal") return [];
        return properties.get(key.value) ?? elements[elements.length > 1 ? Number(key.value) : 0] ?? [];
      });
    });
    return oneOf(
      index.kind === "chosen" ? "either" : "union",
      found.map((each) => each()),
    );
  }

  #conditional(node: NodeOf<"TSConditionalType">, context: Context): Type {
    const [tested, against] = [
      this.evaluate(node.checkType, context),
      this.evaluate(node.extendsType, context),
    ];
    const branches = (inferred: Lazy): Lazy[] => {
      const names: [string, Lazy][] = [];
      walk(node.extendsType, (each) => {
        if (each.type === "TSInferType") names.push([each.typeParameter.name.name, inferred]);
      });
      return [this.later(node.trueType, withVariables(context, names)), this.later(node.falseType, context)];
    };
    if (isOpen(tested, "deferred") || against.kind === "deferred") {
      return { kind: "deferred", parts: branches(STILL_OPEN) };
    }
    if (isOpen(tested, "chosen") || against.kind === "chosen") {
      return { kind: "either", parts: branches(ANY_CHOICE).map((branch) => branch()) };
    }
    if (tested.kind !== "literal" || against.kind !== "literal") return OPAQUE;
    return this.evaluate(tested.value === against.value ? node.trueType : node.falseType, context);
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
