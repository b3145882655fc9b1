// Extends a rename to the code of every profile. Otherwise it would break the builds that the editor does not show.
import type { FoldedTextOf } from "./folded-text.ts";
import type { FileEdit } from "./safe-edits.ts";

export interface FilePlace {
  file: string;
  start: number;
}

/** A compiler that sees the project as one profile does, or as it is written. */
export interface RenameView<Edit extends FileEdit> {
  textOf: FoldedTextOf;
  /** Whether its program has the file. */
  hasFile(file: string): boolean;
  definitionsAt(place: FilePlace): readonly FilePlace[];
  renameAt(place: FilePlace): readonly Edit[];
}

export interface RenameViews<Edit extends FileEdit> {
  /** The user's scripts, whichever profile has them. */
  files: readonly string[];
  /** The view in which the rename began. */
  start: RenameView<Edit>;
  profiles: readonly RenameView<Edit>[];
  asWritten: RenameView<Edit>;
}

type AnyView = RenameView<FileEdit>;

const keyOf = ({ file, start }: FilePlace): string => `${start} ${file}`;

export const sees = (view: Pick<AnyView, "textOf" | "hasFile">, { file, start }: FilePlace): boolean =>
  !view.textOf(file)?.hidden.includes(start) && view.hasFile(file);

const hasUnseenWord = (view: AnyView, file: string, word: string): boolean =>
  (view.hasFile(file)
    ? view.textOf(file)?.hidden.mentions(word)
    : view.textOf(file)?.written.includes(word)) ?? false;

/** More programs are worth making only if the word stands in code that the first view does not see. */
function viewsToAsk<Edit extends FileEdit>(views: RenameViews<Edit>, word: string): RenameView<Edit>[] {
  const { start, profiles, asWritten } = views;
  const files = views.files.filter((file) => start === asWritten || hasUnseenWord(start, file, word));
  if (files.length === 0) return [];
  const mayBeUnseenByAll = files.some((file) => profiles.every((each) => hasUnseenWord(each, file, word)));
  return mayBeUnseenByAll ? [...profiles, asWritten] : [...profiles];
}

/** Grows `first` with what each view links to any place found so far, until nothing is added. */
export function renameInEveryProfile<Edit extends FileEdit>(
  views: RenameViews<Edit>,
  first: readonly Edit[],
): Edit[] {
  const [sample] = first;
  const old = sample && views.start.textOf(sample.file)?.written.slice(sample.start, sample.end);
  const word = old?.match(/[\p{ID_Continue}$]+/u)?.[0];
  const asked = word === undefined ? [] : viewsToAsk(views, word);
  const found = new Map(first.map((edit) => [keyOf(edit), edit]));
  const covered = new Map(asked.map((view) => [view, new Set(view === views.start ? found.keys() : [])]));
  // From another place, the compiler may rename only an import's alias where the export was meant, or the reverse.
  const agrees = (edit: Edit): boolean => (found.get(keyOf(edit)) ?? edit).text === edit.text;
  for (const [key, seed] of found) {
    for (const view of asked) {
      if (covered.get(view)!.has(key) || !sees(view, seed)) continue;
      for (const from of [seed, ...view.definitionsAt(seed)]) {
        const edits = view.textOf(from.file) ? view.renameAt(from) : [];
        if (!edits.some((edit) => keyOf(edit) === key) || !edits.every(agrees)) continue;
        for (const edit of edits) {
          covered.get(view)!.add(keyOf(edit));
          // As written, both branches are there at once, so a profile that sees the code knows better.
          const isOverruled = view === views.asWritten && views.profiles.some((each) => sees(each, edit));
          if (!isOverruled && !found.has(keyOf(edit)) && view.textOf(edit.file)) found.set(keyOf(edit), edit);
        }
        break;
      }
    }
  }
  return [...found.values()];
}

/** Whether a view misses some code, so that a renamed file's imports must be looked for in the others too. */
export const missesCode = (view: Pick<AnyView, "textOf" | "hasFile">, files: readonly string[]): boolean =>
  files.some((file) => !view.hasFile(file) || view.textOf(file)?.isChanged);

/** Joins the edits of several views. Where they edit the same place, the first wins. */
export function mergeEdits(edits: readonly FileEdit[]): FileEdit[] {
  const merged = new Map<string, FileEdit>();
  for (const edit of edits) if (!merged.has(keyOf(edit))) merged.set(keyOf(edit), edit);
  return [...merged.values()];
}
