// Moves one entry of package.json from "devDependencies" to "dependencies", and changes no other byte.
import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";

type JsonNode = Jsonc.Node;

const endOf = ({ offset, length }: JsonNode): number => offset + length;
const fieldsOf = (object: JsonNode): JsonNode[] => (object.type === "object" && object.children) || [];
const keyOf = (field: JsonNode): JsonNode => field.children![0]!;
const valueOf = (field: JsonNode): JsonNode => field.children![1]!;

/** As in `JSON.parse`, the last of two equal keys counts. */
const fieldOf = (object: JsonNode, key: string): JsonNode | undefined =>
  fieldsOf(object).findLast((field) => keyOf(field).value === key);

const rootOf = (text: string): JsonNode =>
  (createRequire(import.meta.url)("jsonc-parser") as typeof Jsonc).parseTree(text)!;

const splice = (text: string, start: number, end: number, added: string): string =>
  text.slice(0, start) + added + text.slice(end);

const spaceBefore = (text: string, offset: number): string =>
  text.slice(text.slice(0, offset).trimEnd().length, offset);

function without(text: string, object: JsonNode, field: JsonNode): string {
  const fields = fieldsOf(object);
  const [before, after] = [fields[fields.indexOf(field) - 1], fields[fields.indexOf(field) + 1]];
  if (after) return splice(text, field.offset, after.offset, "");
  return before
    ? splice(text, endOf(before), endOf(field), "")
    : splice(text, object.offset, endOf(object), "{}");
}

/** The library's own `modify` would format the lines around the change anew. */
export function withDependencyMoved(text: string, name: string): string {
  const devField = fieldOf(rootOf(text), "devDependencies");
  const dev = devField && valueOf(devField);
  const moved = dev && fieldOf(dev, name);
  if (!devField || !dev || !moved) return text;
  const entry = text.slice(moved.offset, endOf(moved));
  const alone = `{${spaceBefore(text, fieldsOf(dev)[0]!.offset)}${entry}${spaceBefore(text, endOf(dev) - 1)}}`;
  const rest = without(text, dev, moved);
  const target = fieldOf(rootOf(rest), "dependencies");
  if (!target) {
    const keyEnd = endOf(keyOf(devField));
    if (fieldsOf(dev).length === 1) return splice(text, devField.offset, keyEnd, '"dependencies"');
    const added = `"dependencies"${text.slice(keyEnd, dev.offset)}${alone},${spaceBefore(text, devField.offset)}`;
    return splice(rest, devField.offset, devField.offset, added);
  }
  const fields = fieldsOf(valueOf(target));
  const last = fields.at(-1);
  if (!last) return splice(rest, valueOf(target).offset, endOf(target), alone);
  const gap = spaceBefore(rest, last.offset);
  const next = fields.find((field) => keyOf(field).value > name);
  return next
    ? splice(rest, next.offset, next.offset, `${entry},${gap}`)
    : splice(rest, endOf(last), endOf(last), `,${gap}${entry}`);
}
