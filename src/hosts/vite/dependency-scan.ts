// Vite's dependency scan and pre-bundling run without the project's plugins, so an inactive import or a
// repeated `const` would abort them. This plugin is given to them instead.
import type { Plugin } from "rolldown";
import { isInNodeModules } from "../../source/paths.ts";
import { readText } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { FOLDABLE_ID, MAY_NEED_WORK, wholeFile } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";

export function dependencyScanPlugin(session: () => PluginSession): Plugin {
  return {
    name: "typefold:dependencies",

    // Vite would cut the scripts out first, without the directives around them, and then add their imports again.
    load: {
      filter: { id: /^[^?]*\.(?:html|vue|svelte)$/ },
      async handler(id) {
        const module = wholeFile(id);
        const source =
          module && !isInNodeModules(id) && session().includes(module.file) ? readText(module.file) : "";
        if (!module || !MAY_NEED_WORK.test(source)) return undefined;
        const { code } = await session().transform(source, module, undefined);
        const { importsOfMarkup } = await import("./markup-imports.ts");
        const imports = importsOfMarkup(code, module.language).map(
          (specifier) => `import ${JSON.stringify(specifier)};`,
        );
        return { code: `${imports.join("\n")}\nexport default {};`, moduleType: "js" };
      },
    },

    transform: {
      order: "pre",
      filter: { id: FOLDABLE_ID, code: MAY_NEED_WORK },
      async handler(source, id) {
        const module = id.startsWith("virtual-module:") ? undefined : wholeFile(id);
        if (!module || !session().includes(module.file)) return undefined;
        // A package is being pre-bundled, and this is its only transform. The project's own files are only scanned.
        const isFinal = isInNodeModules(id);
        const result = await session().transform(source, module, isFinal ? async () => undefined : undefined);
        if (isFinal) deliver(result, (message) => this.warn(message));
        // The real transform reports a fault, and in the right place.
        return {
          code: result.errors.length > 0 ? "" : result.code,
          map: (isFinal && (await result.sourceMap())) || null,
        };
      },
    },
  };
}
