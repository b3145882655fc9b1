// What a fix is, and how several are applied to drafts of their files.
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Range } from "../source/lines.ts";

/** Offsets are those of the file as written. */
export interface TextEdit extends Range {
  text: string;
}

export interface FileChange {
  file: string;
  /** The text that the edits apply to. */
  text: string;
  edits: TextEdit[];
}

/** Edits that should remove one diagnostic. They are applied together or not at all. */
export interface ProposedFix {
  changes: FileChange[];
  removes: Diagnostic;
}

/** The new text of each changed file, before it is written. */
export type Drafts = ReadonlyMap<string, string>;

/** Identifies a fix by what it replaces, since offsets move from round to round. */
export const fixKey = ({ changes }: ProposedFix): string =>
  JSON.stringify(
    changes.map(({ file, text, edits }) => [
      file,
      edits.map((edit) => [text.slice(edit.start, edit.end), edit.text]),
    ]),
  );

const overlap = (a: TextEdit, b: TextEdit): boolean => a.start < b.end && b.start < a.end;

/** The fixes that can be applied together: each once, and none that overlaps an earlier one. */
export function compatibleFixes<Proposed extends ProposedFix>(fixes: readonly Proposed[]): Proposed[] {
  const keys = new Set<string>();
  const taken = new Map<string, TextEdit[]>();
  const clashes = ({ file, edits }: FileChange): boolean =>
    taken.get(file)?.some((a) => edits.some((b) => overlap(a, b))) ?? false;
  return fixes.filter((fix) => {
    if (keys.has(fixKey(fix)) || fix.changes.some(clashes)) return false;
    keys.add(fixKey(fix));
    for (const { file, edits } of fix.changes) taken.set(file, [...(taken.get(file) ?? []), ...edits]);
    return true;
  });
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let [result, kept] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(kept, edit.start) + edit.text;
    kept = edit.end;
  }
  return result + text.slice(kept);
}

export function withFixes(base: Drafts, fixes: readonly ProposedFix[]): Drafts {
  const changes = fixes.flatMap((fix) => fix.changes);
  const drafts = new Map(base);
  for (const [file, text] of new Map(changes.map((change) => [change.file, change.text]))) {
    const edits = changes.flatMap((change) => (change.file === file ? change.edits : []));
    drafts.set(file, applyEdits(text, edits));
  }
  return drafts;
}
