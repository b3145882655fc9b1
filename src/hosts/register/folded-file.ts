// Folds a file on disk, and checks that the folded text is what Node then runs.
// Compilers such as tsx drop comments, so their output is too late to fold.
import { isScript, languageOf } from "../../conditionals/languages.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import { withInlineMap } from "../transformer/inline-map.ts";
import { notFoldedError } from "../transformer/not-folded.ts";
import { SyncTransformer } from "../transformer/sync.ts";

/** Does nothing when it runs, but outlives a compiler, as a comment would not. */
const PROOF = "__typefoldFolded";

export interface FoldedFile {
  file: string;
  code: string;
  /** Takes what the other loaders made of the file, and gives what Node should run. */
  verify(loaded: string): string;
  refuse(cause: string, help: string): Error;
}

export type FoldFile = (file: string) => FoldedFile | undefined;

export function createFileFolder(root: string): FoldFile {
  const symbols = { ...modeSymbols(process.env["NODE_ENV"] || undefined), SSR: true };
  const transformer = new SyncTransformer({}, { name: "typefold/register", root, symbols, isRuntime: true });
  return (file) => {
    if (!transformer.includes(file) || !isFile(file)) return undefined;
    const source = readText(file);
    const result = transformer.transform(source, file);
    if (!result) return undefined;
    const code = withInlineMap({ ...result, code: `${result.code}\n;typeof ${PROOF};` });
    const refuse: FoldedFile["refuse"] = (cause, help) => notFoldedError({ root, file, source }, cause, help);
    const language = languageOf(file);
    if (language && !isScript(language))
      throw refuse(
        "typefold/register folds only scripts",
        "Use a bundler for this file, or run `typefold fold` on it first.",
      );
    return {
      file,
      code,
      refuse,
      verify(loaded) {
        if (loaded.includes(PROOF)) return loaded;
        if (loaded.replace(/^\uFEFF/, "") === source) return code;
        throw refuse(
          "another loader compiles the text on disk, and not the text that it is given",
          "Use tsx, or run `typefold fold` on the file first.",
        );
      },
    };
  };
}
