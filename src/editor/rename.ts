// A rename must reach the code of every profile, or it breaks the builds that the editor does not show.
import type * as TS from "ts6";
import type { Overrides } from "./overrides.ts";
import type { Profiles } from "./profiles.ts";
import type { View } from "./view.ts";

type Place = Pick<TS.RenameLocation, "fileName" | "textSpan">;
type Search = (view: View, place: Place) => readonly TS.RenameLocation[];

const keyOf = ({ fileName, textSpan }: Place): string => `${textSpan.start} ${fileName}`;
const sees = (view: View, { fileName, textSpan }: Place): boolean =>
  !view.files.hiddenIn(fileName).holds(textSpan.start) && view.holds(fileName);

function ownFiles(view: View, { plain }: Profiles): string[] {
  const loaded =
    view.service
      .getProgram()
      ?.getSourceFiles()
      .map(({ fileName }) => fileName) ?? [];
  return [...new Set([...plain.rootFiles(), ...loaded])].filter(view.files.isOwn);
}

/** Whether `word` stands in code that the view does not see. Only then are more programs worth making. */
const isUnseen = (view: View, file: string, word: string): boolean =>
  view.holds(file)
    ? view.files.hiddenIn(file).mentions(word)
    : (view.files.get(file)?.written.includes(word) ?? false);

/** The views to ask beyond `view`. Code that no profile activates is only seen as written. */
function viewsFor(view: View, profiles: Profiles, word: string): View[] {
  const files = ownFiles(view, profiles).filter((file) => isUnseen(view, file, word));
  if (files.length === 0) return [];
  const mayBeUnseenByAll = files.some((file) => profiles.views.every((each) => isUnseen(each, file, word)));
  return mayBeUnseenByAll ? [...profiles.views, profiles.asWritten] : profiles.views;
}

/** Grows `first` with what each view links to any place found so far, until nothing is added. */
function inEveryView(
  start: View,
  views: readonly View[],
  first: readonly TS.RenameLocation[],
  search: Search,
): TS.RenameLocation[] {
  const found = new Map(first.map((place) => [keyOf(place), place]));
  const covered = new Map(views.map((view) => [view, new Set(view === start ? found.keys() : [])]));
  // From another place, the compiler may rename only an import's alias where the export was meant, or the reverse.
  const agrees = (places: readonly TS.RenameLocation[]): boolean =>
    places.every((place) => {
      const known = found.get(keyOf(place)) ?? place;
      return known.prefixText === place.prefixText && known.suffixText === place.suffixText;
    });
  for (const [key, seed] of found) {
    for (const view of views) {
      if (covered.get(view)!.has(key) || !sees(view, seed)) continue;
      const definitions = view.service.getDefinitionAtPosition(seed.fileName, seed.textSpan.start) ?? [];
      for (const from of [seed, ...definitions]) {
        const places = search(view, from);
        if (!places.some((place) => keyOf(place) === key) || !agrees(places)) continue;
        for (const place of places) {
          covered.get(view)!.add(keyOf(place));
          // Where a profile sees the code, its word counts.
          const isOverruled = !view.settings && views.some((each) => each.settings && sees(each, place));
          if (!isOverruled && !found.has(keyOf(place))) found.set(keyOf(place), place);
        }
        break;
      }
    }
  }
  return [...found.values()];
}

export const rename: Overrides = (view, profiles) => ({
  findRenameLocations(file, position, inStrings, inComments, preferences) {
    const options =
      typeof preferences === "object"
        ? preferences
        : { providePrefixAndSuffixTextForRename: preferences ?? false };
    const first = view.service.findRenameLocations(file, position, inStrings, inComments, options);
    const [sample] = first ?? [];
    const { start = 0, length = 0 } = sample?.textSpan ?? {};
    const word =
      sample &&
      view.files
        .get(sample.fileName)
        ?.written.slice(start, start + length)
        .match(/[\p{ID_Continue}$]+/u)?.[0];
    if (!first || !word) return first;
    const search: Search = ({ service, files }, { fileName, textSpan }) =>
      (files.isOwn(fileName) &&
        service.findRenameLocations(fileName, textSpan.start, inStrings, inComments, options)) ||
      [];
    const places = inEveryView(view, viewsFor(view, profiles, word), first, search);
    // tsserver can give a place only in a file that it has loaded, and a library is never edited.
    const isEditable = ({ fileName }: Place): boolean =>
      view.files.isOwn(fileName) &&
      profiles.plain.project.projectService.getScriptInfo(fileName) !== undefined;
    return [...first, ...places.slice(first.length).filter(isEditable)];
  },

  getEditsForFileRename(oldPath, newPath, format, preferences) {
    const { main } = profiles;
    const isPartial = ownFiles(main, profiles).some(
      (file) => !main.holds(file) || main.files.get(file)?.snapshot,
    );
    const changes = new Map<string, Map<number, TS.TextChange>>();
    for (const { service } of isPartial ? [...profiles.views, profiles.asWritten] : [main]) {
      for (const { fileName, textChanges } of service.getEditsForFileRename(
        oldPath,
        newPath,
        format,
        preferences,
      )) {
        const known = changes.get(fileName) ?? new Map<number, TS.TextChange>();
        for (const change of textChanges)
          if (!known.has(change.span.start)) known.set(change.span.start, change);
        changes.set(fileName, known);
      }
    }
    return [...changes].map(([fileName, own]) => ({
      fileName,
      textChanges: [...own.values()].sort((a, b) => a.span.start - b.span.start),
    }));
  },
});
