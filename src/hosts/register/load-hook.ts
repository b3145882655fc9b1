// Node's `load` hook, in the parts that its synchronous and asynchronous forms share.
import type { LoadFnOutput, LoadHookContext } from "node:module";
import { fileURLToPath } from "node:url";
import type { FoldedFile, FoldFile } from "./folded-file.ts";

/** An import with a `type` attribute asks for the file's text or data. */
export const foldUrl = (
  fold: FoldFile,
  url: string,
  { importAttributes }: LoadHookContext,
): FoldedFile | undefined =>
  url.startsWith("file:") && !importAttributes?.type ? fold(fileURLToPath(url)) : undefined;

/** Node's own loader returns this text in place of the file's, so the hooks in between compile folded code. */
export const withSource = (context: LoadHookContext, { code }: FoldedFile): LoadHookContext =>
  context.format === "commonjs" ? context : ({ ...context, source: code } as LoadHookContext);

export function verified(loaded: LoadFnOutput, folded: FoldedFile): LoadFnOutput {
  const { source } = loaded;
  // Without a source, the CommonJS loader reads the file.
  if (source === undefined || source === null) return loaded;
  return {
    ...loaded,
    source: folded.verify(typeof source === "string" ? source : new TextDecoder().decode(source)),
  };
}
