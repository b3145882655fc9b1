// The hooks for `module.register`, which Node runs in a thread of its own.
import type { InitializeHook, LoadHook } from "node:module";
import { createFileFolder, type FoldFile } from "./folded-file.ts";
import { foldUrl, verified, withSource } from "./load-hook.ts";

let fold: FoldFile;

export const initialize: InitializeHook<string> = (root) => {
  fold = createFileFolder(root);
};

export const load: LoadHook = async (url, context, nextLoad) => {
  const folded = foldUrl(fold, url);
  return folded ? verified(await nextLoad(url, withSource(context, folded)), folded) : nextLoad(url, context);
};
