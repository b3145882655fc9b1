// Suggests the known name that is nearest to a misspelt one.

/** Edits needed to turn one word into the other. Swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(last[j]! + 1, row[j - 1]! + 1, replaced, swapped ? beforeLast[j - 2]! + 1 : Infinity);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length]!;
}

/** The candidate that `name` was most likely meant to be, if any is near enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 2)) + 1;
  for (const candidate of candidates) {
    const other = candidate.toLowerCase();
    const abbreviated =
      Math.min(wanted.length, other.length) > 2 && (other.startsWith(wanted) || wanted.startsWith(other));
    const edits = Math.min(distance(wanted, other), abbreviated ? 2 : Infinity);
    if (edits < least && edits < Math.max(name.length, candidate.length)) [best, least] = [candidate, edits];
  }
  return best;
}

/** A sentence that names the nearest candidate, or else lists them. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  const best = nearest(name, all);
  if (best !== undefined) return `Did you mean ${JSON.stringify(best)}?`;
  return all.length === 0 ? "There are none." : `Choose from: ${all.join(", ")}.`;
}
