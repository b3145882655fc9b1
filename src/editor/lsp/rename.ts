// Makes renames of names and of files reach every profile, with one compiler's server for each.
import type { CancellationToken } from "vscode-jsonrpc";
import * as Lsp from "vscode-languageserver-protocol";
import { answered, withAnswers } from "../../check/editor/answers.ts";
import { remembered } from "../../source/remembered.ts";
import {
  mergeEdits,
  missesCode,
  renameInEveryProfile,
  sees,
  type FilePlace,
  type RenameView,
} from "../rename.ts";
import { damagesHiddenText, UNSAFE_EDIT, type FileEdit } from "../safe-edits.ts";
import { fileOf } from "./documents.ts";
import type { DocumentHandler, DocumentRequest } from "./handler.ts";
import type { LspView } from "./view.ts";
import type { LspViews } from "./views.ts";
import { editsOf, fileOperationsOf, toWorkspaceEdit } from "./workspace-edits.ts";

/** Every script of the projects that have been read. From now on, the compiler sees all of those through a profile. */
function scriptsOf({ workspace }: LspViews): Promise<string[]> {
  return withAnswers(() => {
    const { known, active } = workspace.projects;
    const files = [...known.values()].flatMap((project) => {
      if (project.listed.size > 0) active.add(project);
      const [chosen] = active.has(project) ? project.profiles : [];
      return [...project.listed, ...(chosen ? project.outlineOf(chosen).files : [])];
    });
    return [...new Set([...files, ...workspace.documents.opened.keys()])].filter(workspace.isOwn);
  });
}

/** A rename may begin in inactive code, which only another view can see. */
function viewAt(request: DocumentRequest<Lsp.TextDocumentPositionParams>): Promise<LspView> {
  const { views, view, profiles, file, positions, params } = request;
  const place = { file, start: positions.offsetAt(params.position) };
  if (!request.text?.hidden.includes(place.start)) return Promise.resolve(view);
  return withAnswers(() => views.of(profiles).find((each) => sees(each, place)) ?? views.asWritten);
}

export const prepareRename: DocumentHandler<Lsp.PrepareRenameParams, unknown> = async (request) =>
  (await viewAt(request)).request("textDocument/prepareRename", request.params, request.token);

function renameViewOf(view: LspView, { views, params, token }: DocumentRequest<Lsp.RenameParams>) {
  const { documents } = views.workspace;
  function askingAt<Result, Answer>(method: string, convert: (result: Result | null) => Answer) {
    const answersIn = remembered((file: string) =>
      answered(async (start: number) => {
        const textDocument = { uri: documents.uriOf(file) };
        const position = documents.positionsIn(file).positionAt(start);
        const { newName } = params;
        const result = view.request<Result | null>(method, { textDocument, position, newName }, token);
        // The compiler refuses to rename some things that a definition leads to, such as a library's.
        const isRefusal = (error: unknown): boolean =>
          error instanceof Lsp.ResponseError && error.code === Lsp.LSPErrorCodes.RequestFailed;
        return convert(
          await result.catch((error: unknown) => (isRefusal(error) ? null : Promise.reject(error))),
        );
      }),
    );
    return ({ file, start }: FilePlace): Answer => answersIn(file)(start);
  }
  const placeOf = (target: Lsp.Location | Lsp.LocationLink): FilePlace => {
    const [uri, range] =
      "uri" in target ? [target.uri, target.range] : [target.targetUri, target.targetSelectionRange];
    return { file: fileOf(uri), start: documents.positionsIn(fileOf(uri)).offsetAt(range.start) };
  };
  return {
    textOf: view.textOf,
    hasFile: view.hasFile,
    renameAt: askingAt("textDocument/rename", (edit: Lsp.WorkspaceEdit | null) => editsOf(documents, edit)),
    definitionsAt: askingAt(
      "textDocument/definition",
      (targets: Lsp.Definition | Lsp.LocationLink[] | null) => [targets ?? []].flat().map(placeOf),
    ),
  } satisfies RenameView<FileEdit>;
}

export const rename: DocumentHandler<Lsp.RenameParams, Lsp.WorkspaceEdit> = async (request) => {
  const { views, profiles, params, token } = request;
  const { workspace } = views;
  if (profiles.length === 0) return request.forward();
  const files = await scriptsOf(views);
  const start = await viewAt(request);
  const result = await start.request<Lsp.WorkspaceEdit | null>("textDocument/rename", params, token);
  const first = editsOf(workspace.documents, result).filter(({ file }) => !start.alters(file));
  if (await withAnswers(() => damagesHiddenText(start.textOf, first)))
    throw new Lsp.ResponseError(Lsp.LSPErrorCodes.RequestFailed, UNSAFE_EDIT);
  // Renaming a specifier renames its file. A client that announces such renames gets the edits then.
  const operations = fileOperationsOf(result);
  if (operations.length > 0 && first.length > 0) {
    const renames = operations.filter((each) => Lsp.RenameFile.is(each));
    const edit = await renameFiles(views, { files: renames }, token);
    return toWorkspaceEdit(workspace.documents, editsOf(workspace.documents, edit), operations);
  }
  if (first.length === 0) return result;
  const adapted = remembered((view: LspView) => renameViewOf(view, request));
  const renameViews = {
    files,
    start: adapted(start),
    profiles: views.of(profiles).map(adapted),
    asWritten: adapted(views.asWritten),
  };
  return toWorkspaceEdit(
    workspace.documents,
    await withAnswers(() => renameInEveryProfile(renameViews, first)),
  );
};

export async function renameFiles(
  views: LspViews,
  params: Lsp.RenameFilesParams,
  token: CancellationToken,
): Promise<Lsp.WorkspaceEdit | null> {
  const { workspace, main } = views;
  const served = await Promise.all(params.files.map(({ oldUri }) => views.serve(fileOf(oldUri))));
  const files = await scriptsOf(views);
  const profileViews = workspace.configs.flatMap(({ profiles }) => views.of(profiles));
  const isPartial = await withAnswers(() => missesCode(main, files));
  const asked = new Set(
    isPartial ? [main, ...served.map(({ view }) => view), ...profileViews, views.asWritten] : [main],
  );
  const results = await Promise.all(
    [...asked].map(async (view) => {
      const result = await view.request<Lsp.WorkspaceEdit | null>("workspace/willRenameFiles", params, token);
      const edits = editsOf(workspace.documents, result).filter(({ file }) => !view.alters(file));
      return { edits, operations: fileOperationsOf(result) };
    }),
  );
  const edits = mergeEdits(results.flatMap((result) => result.edits));
  return toWorkspaceEdit(workspace.documents, edits, results[0]!.operations);
}
