// Moves one entry of package.json from "devDependencies" to "dependencies", and changes no other byte.
import { parse, stringValue, type NodeOf } from "../../source/syntax.ts";

type JsonObject = NodeOf<"ObjectExpression">;
type Field = NodeOf<"Property">;

const fieldsOf = (object: JsonObject): Field[] => object.properties as Field[];

/** As in `JSON.parse`, the last of two equal keys counts. */
const fieldOf = (object: JsonObject, key: string): Field | undefined =>
  fieldsOf(object).findLast((field) => stringValue(field.key) === key);

const splice = (text: string, start: number, end: number, added: string): string =>
  text.slice(0, start) + added + text.slice(end);

const spaceBefore = (text: string, offset: number): string =>
  text.slice(text.slice(0, offset).trimEnd().length, offset);

/** `text` is JSON in parentheses, which is JavaScript. */
function rootOf(text: string): JsonObject {
  const statement = parse(text, "js").program.body[0] as NodeOf<"ExpressionStatement">;
  return (statement.expression as NodeOf<"ParenthesizedExpression">).expression as JsonObject;
}

function without(text: string, object: JsonObject, field: Field): string {
  const fields = fieldsOf(object);
  const [before, after] = [fields[fields.indexOf(field) - 1], fields[fields.indexOf(field) + 1]];
  if (after) return splice(text, field.start, after.start, "");
  return before ? splice(text, before.end, field.end, "") : splice(text, object.start, object.end, "{}");
}

function move(text: string, name: string): string {
  const devField = fieldOf(rootOf(text), "devDependencies");
  const dev = devField?.value as JsonObject | undefined;
  const moved = dev && fieldOf(dev, name);
  if (!devField || !dev || !moved) return text;
  const entry = text.slice(moved.start, moved.end);
  const alone = `{${spaceBefore(text, fieldsOf(dev)[0]!.start)}${entry}${spaceBefore(text, dev.end - 1)}}`;
  if (!fieldOf(rootOf(text), "dependencies")) {
    if (dev.properties.length === 1)
      return splice(text, devField.key.start, devField.key.end, '"dependencies"');
    const added = `"dependencies"${text.slice(devField.key.end, dev.start)}${alone},${spaceBefore(text, devField.start)}`;
    return splice(without(text, dev, moved), devField.start, devField.start, added);
  }
  const rest = without(text, dev, moved);
  const target = fieldOf(rootOf(rest), "dependencies")!.value;
  const fields = target.type === "ObjectExpression" ? fieldsOf(target) : [];
  const last = fields.at(-1);
  if (!last) return splice(rest, target.start, target.end, alone);
  const gap = spaceBefore(rest, last.start);
  const next = fields.find((field) => stringValue(field.key)! > name);
  return next
    ? splice(rest, next.start, next.start, `${entry},${gap}`)
    : splice(rest, last.end, last.end, `,${gap}${entry}`);
}

export const withDependencyMoved = (json: string, name: string): string =>
  move(`(${json})`, name).slice(1, -1);
