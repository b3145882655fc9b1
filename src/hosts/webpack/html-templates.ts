// Folds the templates of html-webpack-plugin and of rspack's own HTML plugin.
import path from "node:path";
import type { Compilation, Compiler, LoaderContext } from "webpack";
import { deliver } from "../../transform/build-error.ts";
import { MAY_NEED_WORK } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";

/** The plugin's own loader stands back as soon as a template has any other, and ours would count. */
export function keepTemplateLoader({ loaders, _module }: LoaderContext<unknown>): void {
  const [first] = loaders;
  if (
    loaders.length !== 2 ||
    !/html-(?:webpack|rspack)-plugin[\\/](?:lib[\\/]loader|htmlLoader)\.js$/.test(first!.path)
  )
    return;
  const { options } = first!;
  const given: unknown =
    typeof options === "string" && options.startsWith("{") ? JSON.parse(options) : options;
  // rspack reads the options from the running loader, and webpack from the module.
  for (const each of [first, _module?.loaders[0]])
    if (each) each.options = { ...(typeof given === "object" && given), force: true };
}

interface Page {
  html: string;
  outputName: string;
}

interface HtmlPluginClass {
  getCompilationHooks?(compilation: Compilation): {
    afterTemplateExecution?: { tapPromise(name: string, handler: (page: Page) => Promise<Page>): void };
  };
}

/** For templates that pass through no loader: rspack's own, `.ejs` files and `templateContent`. */
export function foldPages(compiler: Compiler, compilation: Compilation, session: PluginSession): void {
  const classes = new Set(
    compiler.options.plugins.map(
      (plugin) => (plugin as object | undefined)?.constructor as HtmlPluginClass | undefined,
    ),
  );
  for (const each of classes) {
    each?.getCompilationHooks?.(compilation).afterTemplateExecution?.tapPromise("typefold", async (page) => {
      const file = path.join(session.root, page.outputName);
      if (!MAY_NEED_WORK.test(page.html) || !session.includes(file)) return page;
      const result = await session.transform(page.html, { file, language: "html" }, undefined);
      deliver(result, (message) => compilation.warnings.push(new compiler.webpack.WebpackError(message)));
      return { ...page, html: result.code };
    });
  }
}
