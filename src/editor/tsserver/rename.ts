// Makes tsserver's renames of names and of files reach every profile.
import type * as TS from "ts6";
import { remembered } from "../../source/remembered.ts";
import { mergeEdits, missesCode, renameInEveryProfile, type RenameView } from "../rename.ts";
import type { FileEdit } from "../safe-edits.ts";
import { changesIn, editsOf, rangeOf } from "./changes.ts";
import type { Overrides } from "./overrides.ts";
import type { TsserverView } from "./view.ts";
import type { Views } from "./views.ts";

type RenameEdit = FileEdit & { location: TS.RenameLocation };

/** tsserver is not told the new name, so the text is only what stands around it. */
const editOf = (location: TS.RenameLocation): RenameEdit => ({
  file: location.fileName,
  ...rangeOf(location.textSpan),
  text: `${location.prefixText ?? ""}\0${location.suffixText ?? ""}`,
  location,
});

function ownFiles(view: TsserverView, { plain }: Views): string[] {
  const loaded = view.service.getProgram()?.getSourceFiles() ?? [];
  const all = new Set([...plain.rootFiles(), ...loaded.map(({ fileName }) => fileName)]);
  return [...all].filter(view.files.isOwn);
}

export const rename: Overrides = (view, views) => ({
  findRenameLocations(file, position, inStrings, inComments, preferences) {
    const options =
      typeof preferences === "object"
        ? preferences
        : { providePrefixAndSuffixTextForRename: preferences ?? false };
    const first = view.service.findRenameLocations(file, position, inStrings, inComments, options);
    if (!first) return first;
    const adapted = remembered((each: TsserverView): RenameView<RenameEdit> => ({
      textOf: each.files.get,
      hasFile: each.hasFile,
      definitionsAt: ({ file, start }) =>
        (each.service.getDefinitionAtPosition(file, start) ?? []).map(editOf),
      renameAt: ({ file, start }) =>
        (each.service.findRenameLocations(file, start, inStrings, inComments, options) ?? []).map(editOf),
    }));
    const edits = renameInEveryProfile(
      {
        files: ownFiles(view, views),
        start: adapted(view),
        profiles: views.all.map(adapted),
        asWritten: adapted(views.asWritten),
      },
      first.map(editOf),
    );
    // tsserver can give a place only in a file that it has loaded.
    const { projectService } = views.plain.project;
    const added = edits.slice(first.length).filter((edit) => projectService.getScriptInfo(edit.file));
    return [...first, ...added.map(({ location }) => location)];
  },

  getEditsForFileRename(...request) {
    const { main } = views;
    const isPartial = missesCode({ textOf: main.files.get, hasFile: main.hasFile }, ownFiles(main, views));
    const asked = isPartial ? [...views.all, views.asWritten] : [main];
    const edits = mergeEdits(
      asked.flatMap(({ service }) => editsOf(service.getEditsForFileRename(...request))),
    );
    return [...new Set(edits.map(({ file }) => file))].map((file) =>
      changesIn(
        file,
        edits.filter((edit) => edit.file === file),
      ),
    );
  },
});
