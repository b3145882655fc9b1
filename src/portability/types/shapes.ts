// The properties and signatures of a type.
import { namePath } from "../../modules/module-table.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import {
  alternativesOf,
  homeContext,
  instantiate,
  lazy,
  OPAQUE,
  typeParametersOf,
  withVariables,
} from "./model.ts";
import type {
  Context,
  Lazy,
  Mention,
  Shape,
  Signature,
  SignatureNode,
  Type,
  TypeOf,
  Types,
} from "./model.ts";

const COLLECTION =
  /^(?:Readonly)?(?:Array|Set|Map)$|^(?:Async)?(?:Iterable|Iterator|IterableIterator|Generator)$|^(?:ArrayLike|WeakMap|ReadableStream)$/;

const emptyShape = (): Shape => ({
  properties: new Map(),
  elements: [],
  calls: [],
  constructs: [],
  hasPrivateMembers: false,
});

/** What `shape` has already stays. */
function inherit(shape: Shape, base: Shape): Shape {
  for (const [name, type] of base.properties)
    if (!shape.properties.has(name)) shape.properties.set(name, type);
  shape.elements = [...new Set([...shape.elements, ...base.elements])];
  shape.calls = [...new Set([...shape.calls, ...base.calls])];
  shape.constructs = [...new Set([...shape.constructs, ...base.constructs])];
  shape.hasPrivateMembers ||= base.hasPrivateMembers;
  return shape;
}

const signatureOf = (types: Types, node: SignatureNode, context: Context): Signature => ({
  typeParameters: typeParametersOf(node),
  parameters: node.params,
  context,
  result: (bound) => types.evaluate(node.returnType, bound),
});

function keyOf({ key, computed }: { key: Node; computed: boolean }): string {
  if (key.type === "Literal") return String(key.value);
  const name = namePath(key)?.join(".") ?? "";
  return computed ? `[${name}]` : name;
}

function addMembers(
  types: Types,
  shape: Shape,
  members: readonly Node[],
  context: Context,
  statics = false,
): void {
  const overloads = new Map<string, Node[]>();
  for (const member of members) {
    if (("static" in member && member.static) !== statics) continue;
    if (member.type === "TSIndexSignature") shape.elements.push(types.later(member.typeAnnotation, context));
    if (member.type === "TSCallSignatureDeclaration") shape.calls.push(signatureOf(types, member, context));
    if (member.type === "TSConstructSignatureDeclaration")
      shape.constructs.push(signatureOf(types, member, context));
    if (!("key" in member) || ("kind" in member && /^(?:constructor|set)$/.test(member.kind))) continue;
    const access = "accessibility" in member ? member.accessibility : undefined;
    if (access === "private" || access === "protected" || member.key.type === "PrivateIdentifier") {
      shape.hasPrivateMembers = true;
      continue;
    }
    const name = keyOf(member as { key: Node; computed: boolean });
    const method =
      member.type === "TSMethodSignature" ? member : "kind" in member && (member.value as SignatureNode);
    if (method && "kind" in member && member.kind !== "get") {
      const nodes = [...(overloads.get(name) ?? []), method];
      overloads.set(name, nodes);
      shape.properties.set(
        name,
        lazy(() => ({ kind: "anonymous", nodes, context })),
      );
    } else {
      const annotation = method
        ? method.returnType
        : (member as NodeOf<"TSPropertySignature">).typeAnnotation;
      shape.properties.set(name, types.later(annotation, context));
    }
  }
}

function addMapped(types: Types, shape: Shape, node: NodeOf<"TSMappedType">, context: Context): void {
  // An `as` clause may drop any key.
  if (node.nameType) return;
  for (const key of alternativesOf(types.evaluate(node.constraint, context))) {
    const value = types.later(node.typeAnnotation, withVariables(context, [[node.key.name, () => key]]));
    if (key.kind === "literal") shape.properties.set(key.value, value);
    else shape.elements.push(value);
  }
}

function anonymousShape(types: Types, { nodes, context }: TypeOf<"anonymous">): Shape {
  const shape = emptyShape();
  for (const node of nodes) {
    if (node.type === "TSTypeLiteral") addMembers(types, shape, node.members, context);
    else if (node.type === "TSMappedType") addMapped(types, shape, node, context);
    else
      shape[node.type === "TSConstructorType" ? "constructs" : "calls"].push(
        signatureOf(types, node as SignatureNode, context),
      );
  }
  return shape;
}

function superclassOf(types: Types, node: NodeOf<"ClassDeclaration">, { block }: Context): Type {
  const path = node.superClass && namePath(node.superClass);
  const declared = path ? types.lookUp(path, block)?.find(({ isValue }) => isValue) : undefined;
  return declared ? types.valueOf({ declared, file: block.file, offset: node.superClass!.start }) : OPAQUE;
}

/** Goes through the constructor, since a base may be a variable that a mixin gave. */
function baseInstance(types: Types, node: NodeOf<"ClassDeclaration">, context: Context): Type {
  const [constructor] = types.shapeOf(superclassOf(types, node, context)).constructs;
  if (!constructor) return OPAQUE;
  const args = node.superTypeArguments?.params ?? [];
  const variables = new Map(constructor.context.variables);
  const bound = { ...constructor.context, variables };
  constructor.typeParameters.forEach((parameter, index) => {
    const given = args[index];
    variables.set(parameter.name.name, types.later(given ?? parameter.default, given ? context : bound));
  });
  return constructor.result(bound);
}

function instanceShape(types: Types, { mention: { declared }, args }: TypeOf<"instance">): Shape {
  const shape = emptyShape();
  const bases: Type[] = [];
  for (const node of declared.declarations) {
    if (node.type !== "ClassDeclaration" && node.type !== "TSInterfaceDeclaration") continue;
    const context = instantiate(types, declared, node, args);
    addMembers(types, shape, node.body.body, context);
    if (node.type === "ClassDeclaration")
      bases.push(baseInstance(types, node as NodeOf<"ClassDeclaration">, context));
    else
      bases.push(
        ...(node as NodeOf<"TSInterfaceDeclaration">).extends.map((base) => types.evaluate(base, context)),
      );
  }
  return bases.reduce((all, base) => inherit(all, types.shapeOf(base)), shape);
}

function constructorsOf(node: NodeOf<"ClassDeclaration">, mention: Mention, context: Context): Signature[] {
  const typeParameters = typeParametersOf(node);
  const result = ({ variables }: Context): Type => ({
    kind: "instance",
    mention,
    args: typeParameters.map(({ name }) => variables.get(name.name)!),
  });
  const stated = node.body.body.flatMap((member) =>
    member.type === "MethodDefinition" && member.kind === "constructor"
      ? [member.accessibility && member.accessibility !== "public" ? [] : member.value.params]
      : [],
  );
  return (stated.length > 0 ? stated : [[]]).map((parameters) => ({
    typeParameters,
    parameters,
    context,
    result,
  }));
}

function staticShape(types: Types, { mention }: TypeOf<"static">): Shape {
  const shape = emptyShape();
  const context = homeContext(mention.declared);
  for (const [name, declared] of types.valuesIn(mention.declared)) {
    const place = { file: declared.file, offset: declared.declarations[0]?.start ?? 0 };
    shape.properties.set(
      name,
      lazy(() => types.valueOf({ declared, ...place })),
    );
  }
  for (const node of mention.declared.declarations) {
    if (node.type === "TSDeclareFunction" || node.type === "FunctionDeclaration") {
      shape.calls.push(signatureOf(types, node as SignatureNode, context));
    } else if (node.type === "ClassDeclaration") {
      const self = node as NodeOf<"ClassDeclaration">;
      addMembers(types, shape, self.body.body, context, true);
      shape.constructs.push(...constructorsOf(self, mention, context));
      inherit(shape, {
        ...emptyShape(),
        properties: types.shapeOf(superclassOf(types, self, context)).properties,
      });
    }
  }
  return shape;
}

function globalShape(types: Types, { name, args }: TypeOf<"global">): Shape {
  const [first, second]: (Lazy | undefined)[] = args;
  if (COLLECTION.test(name)) return { ...emptyShape(), elements: args };
  if (name === "Record" && second) return { ...emptyShape(), elements: [second] };
  if (!first || !/^(?:Partial|Required|Readonly|Pick|Omit)$/.test(name)) return emptyShape();
  const { properties, elements } = types.shapeOf(first());
  const keys = second ? alternativesOf(second()) : [];
  if (keys.some(({ kind }) => kind !== "literal")) return emptyShape();
  const isListed = (key: string): boolean =>
    keys.some((each) => each.kind === "literal" && each.value === key);
  const kept = [...properties].filter(([key]) => isListed(key) === (name === "Pick"));
  return { ...emptyShape(), properties: new Map(kept), elements: name === "Pick" ? [] : elements };
}

/** Use `Types.shapeOf`, which remembers the answer and stops cycles. */
export function shapeOf(types: Types, type: Type): Shape {
  switch (type.kind) {
    case "anonymous":
      return anonymousShape(types, type);
    case "instance":
      return instanceShape(types, type);
    case "static":
      return staticShape(types, type);
    case "global":
      return globalShape(types, type);
    case "intersection":
      // Later parts usually narrow earlier ones.
      return type.parts.reduceRight((all, part) => inherit(all, types.shapeOf(part)), emptyShape());
    default:
      return emptyShape();
  }
}

/** A parameter's name and annotation. */
export function parameterOf(node: Node): { name: string; annotation: Node | undefined; isRest: boolean } {
  if (node.type === "TSParameterProperty") return parameterOf(node.parameter);
  if (node.type === "AssignmentPattern") return parameterOf(node.left);
  const binding = node.type === "RestElement" ? node.argument : node;
  const annotation = (node as { typeAnnotation?: Node | null }).typeAnnotation ?? undefined;
  return {
    name: binding.type === "Identifier" ? binding.name : "value",
    annotation,
    isRest: binding !== node,
  };
}
