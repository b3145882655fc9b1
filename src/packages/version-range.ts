// The ranges in `typesVersions` and in `types@RANGE` conditions, which are tested against a compiler's version.

const partsOf = (version: string): number[] =>
  (/^\d+(?:\.\d+){0,2}/.exec(version)?.[0].split(".") ?? []).map(Number);

/** Compares only as many parts as the bound has, so that 5.6.3 is neither above nor below "5.6". */
function compare(version: number[], bound: number[]): number {
  return bound.map((part, index) => (version[index] ?? 0) - part).find((difference) => difference !== 0) ?? 0;
}

function holds(version: number[], comparator: string): boolean {
  const [, operator, text] = /^([<>]=?|[=~^]?)v?([\dxX*].*)$/.exec(comparator) ?? [];
  if (text === undefined) return false;
  const bound = partsOf(text);
  const order = compare(version, bound);
  if (operator === "~" || operator === "^") {
    return order >= 0 && compare(version, bound.slice(0, operator === "~" ? 2 : 1)) === 0;
  }
  if (order === 0) return operator !== "<" && operator !== ">";
  return operator!.startsWith(order < 0 ? "<" : ">");
}

export function satisfiesRange(version: string, range: string): boolean {
  return range.split("||").some((alternative) =>
    alternative
      .replace(/(\S+)\s+-\s+(\S+)/, ">=$1 <=$2")
      .split(/\s+/)
      .every((comparator) => comparator === "" || holds(partsOf(version), comparator)),
  );
}
