// Restores the types that a declaration file loses to a guard. In a profile without `window`,
// `typeof window !== "undefined" ? window.innerWidth : 80` is `any`, and in the combined program it is `number`.

const ANY = /\bany\b/g;

/** What every environment declares. A type with any other name would not resolve for this profile's users. */
const PORTABLE_WORDS =
  /^(?:string|number|boolean|bigint|symbol|null|undefined|void|object|true|false|readonly|Array|Record|Promise|Map|Set|Date|Error|RegExp|\d+)$/;

const isPortable = (type: string): boolean =>
  (type.replace(/"[^"]*"|[\w$]+\??:/g, "").match(/[\w$]+/g) ?? []).every((word) => PORTABLE_WORDS.test(word));

/** Whether a declaration file has an `any` that its source does not write. */
export const hasInferredAny = (declaration: string, source: string): boolean =>
  (declaration.match(ANY)?.length ?? 0) > (source.match(ANY)?.length ?? 0);

/** `own` with each line that has an `any` taken from `combined`, where the two differ in nothing else. */
export function withGuardedTypes(own: string, combined: string): string {
  const [lines, others] = [own.split("\n"), combined.split("\n")];
  const restore = (line: string): string => {
    const parts = line.split(ANY);
    if (parts.length === 1 || others.includes(line)) return line;
    const pattern = new RegExp(`^${parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("(.+)")}$`);
    const matches = others.filter((other) => pattern.test(other) && !lines.includes(other));
    const isUnique = matches.length === 1 && lines.indexOf(line) === lines.lastIndexOf(line);
    return isUnique && pattern.exec(matches[0]!)!.slice(1).every(isPortable) ? matches[0]! : line;
  };
  return lines.map(restore).join("\n");
}
