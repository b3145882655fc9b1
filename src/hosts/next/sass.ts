// Stands in for the Sass compiler under Turbopack, to learn which files it inlines. No loader sees those,
// so a directive in one would ship both branches.
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { countDirectiveLike } from "../../conditionals/directives/directive-names.ts";
import { readText } from "../../source/text-file.ts";
import { fileFilter } from "../../transform/files.ts";
import { notFoldedError } from "../transformer/not-folded.ts";
import { decodeOptions, type NextSassOptions } from "./options.ts";

interface SassOptions {
  url?: URL;
  typefold?: NextSassOptions;
}

interface SassCompiler {
  info: string;
  compileStringAsync(text: string, options: SassOptions): Promise<{ loadedUrls: URL[] }>;
}

const sass: SassCompiler = {
  // sass-loader only reads the name, before it passes any options.
  info: "dart-sass\ttypefold",

  async compileStringAsync(text, { typefold, ...options }) {
    const root = process.cwd();
    const compiler = createRequire(path.join(root, "package.json"))(typefold!.implementation) as SassCompiler;
    const result = await compiler.compileStringAsync(text, options);
    const includes = fileFilter(decodeOptions(typefold!.options), root);
    const inlined = result.loadedUrls.filter(
      (url) => url.protocol === "file:" && url.href !== options.url?.href,
    );
    for (const file of inlined.map((url) => fileURLToPath(url)).filter(includes)) {
      const source = readText(file);
      if (countDirectiveLike(source) === 0) continue;
      const error = notFoldedError(
        { root, file, source },
        "Sass inlines it without showing it to loaders",
        "Import this file from a script, or move the #if to the style sheet that imports it.",
      );
      // sass-loader watches the file that an error names.
      throw Object.assign(error, { file });
    }
    return result;
  },
};

export { sass as default, sass as "module.exports" };
