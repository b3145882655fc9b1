// Names what a piece of code takes from the global object, as dotted paths such as "process.env.REGION".
import type { Script } from "../../conditionals/flags/script.ts";
import { memberName, unwrap, withWrappers, type Node } from "../../source/syntax.ts";
import type { Scopes } from "../../source/scopes.ts";
import { LANGUAGE_GLOBALS } from "../language.ts";

const GLOBAL_OBJECT = /^(?:globalThis|global|window|self)\.(?=.)/;

export const withoutGlobalObject = (path: string): string => path.replace(GLOBAL_OBJECT, "");

/** The name of `start`, followed by the properties that are read from it by name. */
export function pathFrom(start: Node, name: string): string {
  const use = withWrappers(start);
  const parent = use.parent!;
  const key = parent.type === "MemberExpression" && parent.object === use ? memberName(parent) : undefined;
  if (key !== undefined) return pathFrom(parent, `${name}.${key}`);
  // `Date()` and `new Date()` read the clock.
  const isBare =
    parent.type === "CallExpression" || (parent.type === "NewExpression" && parent.arguments.length === 0);
  return name === "Date" && isBare && parent.callee === use ? "Date.now" : withoutGlobalObject(name);
}

/** The path of an expression such as `Object.assign`, if it starts at a global. */
export function globalPathOf(scopes: Scopes, wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  if (node.type === "Identifier") return scopes.bindingOf(node) ? undefined : node.name;
  const object = node.type === "MemberExpression" ? globalPathOf(scopes, node.object) : undefined;
  if (!object || node.type !== "MemberExpression") return undefined;
  const key = memberName(node);
  return key === undefined ? object : withoutGlobalObject(`${object}.${key}`);
}

const cache = new WeakMap<Node, string[]>();

/** `import.meta` counts as a global. Its paths are found in the text, which may find too many. */
export function globalsIn({ scopes, text }: Script, node: Node): string[] {
  if (!cache.has(node)) {
    const named = scopes
      .referencesIn(node)
      .filter(({ binding, erased, identifier }) => !binding && !erased && text.keeps(identifier))
      .map(({ identifier }) => pathFrom(identifier, identifier.name));
    const meta = text.source.slice(node.start, node.end).match(/import\.meta(?:\.[\w$]+)*/g) ?? [];
    cache.set(node, [...new Set([...named, ...meta])]);
  }
  return cache.get(node)!;
}

/** Whether one path is the other, or lies inside it. */
export const overlaps = (a: string, b: string): boolean =>
  `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);

/** Whether code that reads one global can tell that another was changed. */
export const dependsOn = (read: string, changed: string): boolean =>
  overlaps(read, changed) || (changed === "process.env.TZ" && /^(?:Date|Intl)\b/.test(read));

export const isLanguageGlobal = (path: string): boolean => LANGUAGE_GLOBALS.has(path.split(".", 1)[0]!);

/** Whether the running program may find something else there than the build does. */
export const isRunTimeGlobal = (path: string): boolean =>
  isLanguageGlobal(path)
    ? /^(?:Math\.random|Date\.now)\b/.test(path)
    : !/^(?:import\.meta|arguments|require|module|exports|__dirname|__filename)\b/.test(path);
