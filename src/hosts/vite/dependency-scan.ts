// Folds files for Vite's dependency scan and pre-bundling, which run without the project's plugins.
// An inactive import or a repeated `const` would abort them. Vite 8 runs them in Rolldown, and older ones in esbuild.
import path from "node:path";
import type { Loader, Plugin as EsbuildPlugin } from "esbuild";
import type { Plugin as RolldownPlugin } from "rolldown";
import { isScript } from "../../conditionals/languages.ts";
import { isInNodeModules } from "../../source/paths.ts";
import { deliver } from "../../transform/build-error.ts";
import { FOLDABLE_ID, MAY_NEED_WORK, wholeFile, type HostModule } from "../../transform/files.ts";
import type { PluginSession, TransformOutcome } from "../../transform/session.ts";
import { markedSource } from "../bypass.ts";

const NAME = "typefold:dependencies";
const MARKUP = /^[^?]*\.(?:html|vue|svelte|astro)$/;

/** Vite would cut the scripts out first, without the directives around them, and then add their imports again. */
async function scanMarkup(session: PluginSession, id: string): Promise<string | undefined> {
  const module = isInNodeModules(id) ? undefined : wholeFile(id);
  const source = module && markedSource(session, module.file);
  if (!module || !source) return undefined;
  const { code } = await session.transform(source, module, undefined);
  const { importsOfMarkup } = await import("./markup-imports.ts");
  const imports = importsOfMarkup(code, module.language).map((each) => `import ${JSON.stringify(each)};`);
  return `${imports.join("\n")}\nexport default {};`;
}

/** A package is being pre-bundled, and this is its only transform. The project's own files are only scanned. */
async function fold(
  session: PluginSession,
  source: string,
  module: HostModule,
  warn: (message: string) => void,
): Promise<TransformOutcome> {
  const isFinal = isInNodeModules(module.file);
  const result = await session.transform(source, module, isFinal ? async () => undefined : undefined);
  if (isFinal) deliver(result, warn);
  // The real transform reports the error, and in the right place.
  return result.errors.length > 0 ? { ...result, code: "" } : result;
}

export const rolldownScanPlugin = (session: () => PluginSession): RolldownPlugin => ({
  name: NAME,

  load: {
    filter: { id: MARKUP },
    async handler(id) {
      const code = await scanMarkup(session(), id);
      return code === undefined ? undefined : { code, moduleType: "js" };
    },
  },

  transform: {
    order: "pre",
    filter: { id: FOLDABLE_ID, code: MAY_NEED_WORK },
    async handler(source, id) {
      const module = id.startsWith("virtual-module:") ? undefined : wholeFile(id);
      if (!module || !session().includes(module.file)) return undefined;
      const { code, sourceMap } = await fold(session(), source, module, (message) => this.warn(message));
      return { code, map: (isInNodeModules(id) && (await sourceMap())) || null };
    },
  },
});

export const esbuildScanPlugin = (session: () => PluginSession): EsbuildPlugin => ({
  name: NAME,
  setup(build) {
    build.onLoad({ filter: new RegExp(FOLDABLE_ID.source) }, async ({ path: file, namespace }) => {
      if (namespace !== "file" && namespace !== "html") return undefined;
      const resolveDir = path.dirname(file);
      if (MARKUP.test(file)) {
        const contents = await scanMarkup(session(), file);
        return contents === undefined ? undefined : { contents, resolveDir, loader: "js" };
      }
      const module = wholeFile(file);
      const source = module && isScript(module.language) && markedSource(session(), module.file);
      if (!source) return undefined;
      const warnings: { text: string }[] = [];
      const { code } = await fold(session(), source, module, (text) => warnings.push({ text }));
      const extension = path.extname(file);
      const loader =
        build.initialOptions.loader?.[extension] ?? (extension.replace(/^\.[cm]?/, "") as Loader);
      return { contents: code, resolveDir, loader, warnings };
    });
  },
});
