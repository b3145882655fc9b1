// Writes a type annotation for an export in terms of what it calls, such as `ReturnType<typeof connect>`.
import { namePath } from "../../modules/module-table.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { isFunction, memberName, walk, type Node } from "../../source/syntax.ts";

export interface Annotation {
  /** The statement or class member that it is for. */
  holder: Node;
  /** What to do, for a message. */
  advice: string;
  /** They add the annotation, and a call of SAME_TYPE that fails if the type is wider than the one inferred. */
  trial: TextEdit[];
}

/** To add to a file that has a trial. */
export const SAME_TYPE =
  "declare function typefoldSame<T>(): <U extends T>(value: U, ...same: [T] extends [U] ? (0 extends 1 & T ? [never] : []) : [never]) => T;";

function typeOf(node: Node): string | undefined {
  const around = (inner: Node, wrap: (type: string) => string): string | undefined => {
    const type = typeOf(inner);
    return type && wrap(type);
  };
  const names = namePath(node);
  if (names) return `typeof ${names.join(".")}`;
  switch (node.type) {
    case "CallExpression":
      return around(node.callee, (type) => `ReturnType<${type}>`);
    case "NewExpression":
      return around(node.callee, (type) => `InstanceType<${type}>`);
    case "AwaitExpression":
      return around(node.argument, (type) => `Awaited<${type}>`);
    case "ParenthesizedExpression":
      return typeOf(node.expression);
    case "MemberExpression":
      return (
        memberName(node) && around(node.object, (type) => `${type}[${JSON.stringify(memberName(node))}]`)
      );
    case "ObjectExpression": {
      const fields = node.properties.map((each) =>
        each.type === "Property" && each.key.type === "Identifier" && !each.computed
          ? around(each.value, (type) => `${namePath(each.key)![0]}: ${type}`)
          : undefined,
      );
      return fields.includes(undefined) ? undefined : `{ ${fields.join("; ")} }`;
    }
    default:
      return undefined;
  }
}

const insert = (offset: number, text: string): TextEdit => ({ start: offset, end: offset, text });

const checked = ({ start, end }: Node, type: string): TextEdit[] => [
  insert(start, `typefoldSame<${type}>()(`),
  insert(end, ")"),
];

function forFunction(node: Node, text: string): Omit<Annotation, "holder"> | undefined {
  if (!isFunction(node) || !node.body || node.returnType || node.generator) return undefined;
  const last = node.body.type === "BlockStatement" ? node.body.body.at(-1) : undefined;
  const result =
    node.body.type === "BlockStatement" ? last?.type === "ReturnStatement" && last.argument : node.body;
  const type = result && typeOf(result);
  const parametersEnd = text.lastIndexOf(")", node.body.start - 1) + 1;
  if (!result || !type || parametersEnd <= node.start) return undefined;
  const returned = node.async ? `Promise<${type.startsWith("Awaited<") ? type : `Awaited<${type}>`}>` : type;
  return {
    advice: `Give it the return type \`${returned}\`.`,
    trial: [insert(parametersEnd, `: ${returned}`), ...checked(result, type)],
  };
}

function forValue(
  name: Node,
  value: Node | null | undefined,
  text: string,
): Omit<Annotation, "holder"> | undefined {
  if (!value || isFunction(value)) return value ? forFunction(value, text) : undefined;
  const type = name.type === "Identifier" ? typeOf(value) : undefined;
  if (type === undefined) return undefined;
  const advice = `Annotate it: \`${text.slice(name.start, name.end)}: ${type}\`.`;
  return { advice, trial: [insert(name.end, `: ${type}`), ...checked(value, type)] };
}

function forHolder(node: Node, text: string): Omit<Annotation, "holder"> | undefined {
  if (node.type === "VariableDeclarator") return forValue(node.id, node.init, text);
  if (node.type === "PropertyDefinition" || node.type === "MethodDefinition")
    return forValue(node.key, node.value, text);
  if (node.type !== "ExportDefaultDeclaration") return forFunction(node, text);
  const value: Node = node.declaration;
  const type = typeOf(value);
  if (type === undefined) return forFunction(value, text);
  return {
    advice: `Add \`as ${type}\` after the exported value.`,
    trial: [...checked(value, type), insert(value.end, ` as ${type}`)],
  };
}

const HOLDER =
  /^(?:VariableDeclarator|PropertyDefinition|MethodDefinition|FunctionDeclaration|ExportDefaultDeclaration)$/;

/** For the declaration whose name is at `offset`. Undefined if its value has no such spelling. */
export function annotationAt(program: Node, text: string, offset: number): Annotation | undefined {
  let holder: Node | undefined;
  walk(program, (node) => {
    const isAround = node.start <= offset && offset <= node.end;
    if (isAround && HOLDER.test(node.type)) holder = node;
    return isAround;
  });
  const annotation = holder && forHolder(holder, text);
  return annotation && { ...annotation, holder: holder! };
}
