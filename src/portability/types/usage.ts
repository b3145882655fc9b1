// Writes the way to a value as a consumer's code, for messages.
import type { Visit } from "./handed-out.ts";

const isPlainName = (name: string): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name);

const accessTo = (name: string): string =>
  isPlainName(name) ? `.${name}` : name.startsWith("[") ? name : `[${JSON.stringify(name)}]`;

export function stepsTo(last: Visit): Visit[] {
  const steps: Visit[] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.previous) steps.push(visit);
  return steps.reverse();
}

/** For example `connect().socket`, or `on((event) => event.target)`. Other arguments are left out. */
export function usageOf(last: Visit): string {
  let [before, value, after] = ["", "", ""];
  const enter = (opening: string, closing: string): void => {
    [before, after] = [before + opening, closing + after];
  };
  for (const { kind, name = "", inArgument } of stepsTo(last)) {
    const operand = value.startsWith("await ") ? `(${value})` : value;
    const callee = !kind.startsWith("new")
      ? operand
      : value.includes("(")
        ? `new (${value})`
        : `new ${value}`;
    if (kind === "export") value = name;
    else if (kind === "await") value = `await ${value}`;
    else if (kind === "call" || kind === "new") value = `${callee}()`;
    else if (kind === "argument" || kind === "new-argument") enter(`${callee}(`, ")");
    else if (kind === "parameter") {
      enter(`(${name}) => `, "");
      value = name.replace("...", "");
    } else if (inArgument === undefined) value = operand + (kind === "element" ? "[i]" : accessTo(name));
    else if (kind === "element") enter("[", "]");
    else enter(`{ ${name}: `, " }");
  }
  return before + value + after;
}
