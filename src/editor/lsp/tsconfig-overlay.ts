// Writes a profile's options and files into the text of a tsconfig, for the compiler's language server to open.
import { findNodeAtLocation, parseTree, type Node } from "jsonc-parser";
import type { ProgramOutline } from "../../check/editor/program-outlines.ts";
import { blank } from "../../conditionals/directives/blank.ts";
import { applyEdits, type TextEdit } from "../../rules/fix.ts";

/** Replaces properties without moving any line, so that the compiler's errors in the file keep their places. */
function setProperties(text: string, object: Node, values: object): TextEdit[] {
  const added = JSON.stringify(values).slice(1, -1);
  const properties = object.children ?? [];
  const removals = properties.flatMap(({ offset: start, children }, at) => {
    if (!Object.hasOwn(values, children![0]!.value as string)) return [];
    const end = properties[at + 1]?.offset ?? object.offset + object.length - 1;
    return { start, end, text: blank(text.slice(start, end)) };
  });
  const brace = { start: object.offset, end: object.offset + 1, text: `{${added},` };
  return added === "" ? [] : [brace, ...removals];
}

/** Undefined if the profile changes nothing. */
export function tsconfigOverlay(text: string, outline: ProgramOutline): string | undefined {
  const { tsconfig, options, rootFiles } = outline.request;
  const root = parseTree(text, [], { allowTrailingComma: true });
  // The compiler takes a file with nothing but comments for an empty object.
  if (!root) return tsconfigOverlay("{}", outline);
  if (root.type !== "object") return undefined;
  const isComplete = rootFiles.join() === tsconfig.fileNames.join();
  // A composite project must list every file that it imports.
  const reached = tsconfig.options.composite
    ? tsconfig.fileNames.filter((file) => outline.files.has(file))
    : [];
  const existing = findNodeAtLocation(root, ["compilerOptions"]);
  const edits = [
    ...setProperties(text, root, {
      ...(!isComplete && { files: [...new Set([...rootFiles, ...reached])], include: [] }),
      ...(existing?.type !== "object" && Object.keys(options).length > 0 && { compilerOptions: options }),
    }),
    ...(existing?.type === "object" ? setProperties(text, existing, options) : []),
  ];
  return edits.length > 0 ? applyEdits(text, edits) : undefined;
}
