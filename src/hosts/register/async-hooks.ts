// The hooks for `module.register`, which Node runs in a thread of its own.
import type { InitializeHook, LoadHook } from "node:module";
import { isScript, languageOf } from "../../conditionals/languages.ts";
import { createFileFolder, type FoldFile } from "./folded-file.ts";
import { foldUrl, verified, withSource } from "./load-hook.ts";
import { redirectReads } from "./redirect-reads.ts";

let fold: FoldFile;

export const initialize: InitializeHook<string> = (root) => {
  fold = createFileFolder(root);
  // Only loaders run in this thread, so whoever reads a source file here means to compile it.
  redirectReads((file) => (isScript(languageOf(file)) ? fold(file)?.code : undefined));
};

export const load: LoadHook = async (url, context, nextLoad) => {
  const folded = foldUrl(fold, url, context);
  if (!folded) return nextLoad(url, context);
  const loaded = verified(await nextLoad(url, withSource(context, folded)), folded);
  // With a source, Node would run CommonJS past `require.extensions`, and with a `require` that lacks parts.
  return loaded.format === "commonjs" && loaded.source === folded.code
    ? { ...loaded, source: undefined }
    : loaded;
};
