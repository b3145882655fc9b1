// Decides what to do with MDX, and with an extension that typefold does not know, before or after its compiler.
import { languageOf } from "../../conditionals/languages.ts";
import { isFile, readText } from "../../source/text-file.ts";
import type { HostModule } from "../../transform/files.ts";
import { notFoldedError, USE_A_FLAG } from "./not-folded.ts";

/** The module to fold `text` as, if any. Throws if something in it would stay unfolded. */
export async function otherLanguageModule(
  text: string,
  { root, file, getsCompiledMdx }: { root: string; file: string; getsCompiledMdx: boolean | undefined },
): Promise<HostModule | undefined> {
  const { findConditional, findMarkerImport } = await import("../../transform/unfolded.ts");
  const source = isFile(file) ? readText(file) : text;
  const isCompiled = source !== text.replace(/^\uFEFF/, "");
  const marker = findMarkerImport(text, file);
  if (!isCompiled && languageOf(file) === "mdx") {
    if (marker === undefined || getsCompiledMdx) return { file, language: "mdx" };
    const help =
      "Run typefold on the output of the MDX compiler, or call the marker in a script that this file imports.";
    throw notFoldedError(
      { root, file, source, offset: marker },
      "its markers can be read only once it is compiled",
      help,
    );
  }
  const script: HostModule = { file, language: "jsx", isCompiled };
  // A text that imports a marker is a script, whatever its extension.
  if (!isCompiled && marker !== undefined) return script;
  const offset = findConditional(source, file);
  if (offset === undefined) return marker === undefined ? undefined : script;
  throw notFoldedError(
    { root, file, source, offset },
    isCompiled ? "it was compiled before typefold saw its directives" : "typefold does not know its language",
    USE_A_FLAG,
  );
}
