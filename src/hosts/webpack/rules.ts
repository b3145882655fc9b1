// Decides which of webpack's modules get the plugin's loaders.
import type { Compiler, RuleSetRule } from "webpack";
import { isScript, isStyle, languageOf } from "../../conditionals/languages.ts";
import type { PluginOptions } from "../../config/options.ts";
import { unsupportedHost } from "../../transform/build-error.ts";
import {
  DATA_ID,
  fileOf,
  FOLDABLE_ID,
  hookFilter,
  READABLE_ID,
  VERBATIM_QUERY,
} from "../../transform/files.ts";

export const PAGE: RegExp = /\.html?(?:$|\?)/;

/** These give a file's text or address, as `?raw` and `?url` do. */
export const COPYING_LOADER: RegExp = /(?:^|[\\/!])(?:raw|file|url)-loader\b/;

const rule = (options: PluginOptions, test: RegExp, ...others: RegExp[]): RuleSetRule => ({
  test,
  exclude: [...others, ...hookFilter(options).id.exclude],
  resourceQuery: { not: VERBATIM_QUERY },
});

export const sourceRule = (options: PluginOptions): RuleSetRule => rule(options, FOLDABLE_ID, PAGE);
export const pageRule = (options: PluginOptions): RuleSetRule => rule(options, PAGE);

/** A template of html-webpack-plugin has no issuer, and that plugin's loader stands back if there is another. */
export const compiledRule = (options: PluginOptions): RuleSetRule => ({
  ...rule(options, /./, READABLE_ID, DATA_ID),
  issuer: /./,
});

interface Use {
  loader: string;
  ident: string;
}

/**
 * unplugin has just added a rule that asks a function about every module. This turns it into a fixed rule,
 * which is matched natively, and gives the loader as an inline request names it.
 */
export function narrowRule(
  compiler: Compiler,
  name: string,
  conditions: RuleSetRule,
  codeFilter?: RegExp,
): string {
  const usesOf = (each: unknown): Use[] => {
    const use = (each as RuleSetRule | null)?.use;
    return typeof use === "function" ? (use({ resource: "/any" } as never) as Use[]) : [];
  };
  const [added] = compiler.options.module.rules;
  const [use] = usesOf(added);
  if (use?.ident !== name) {
    throw unsupportedHost(
      "The installed unplugin adds its loader in a way that typefold does not know.",
      "Update typefold, or pin unplugin to 3.8.",
    );
  }
  Object.assign(added!, conditions, { use: [{ ...use, ...(codeFilter && { codeFilter }) }] });
  return `${use.loader}??${use.ident}`;
}

/** A request that starts with `-!` or `!!` switches the rules off. css-loader makes one of each `@import`. */
export function addLoaderToInlineRequests(compiler: Compiler, loader: string): void {
  const ident = loader.slice(loader.lastIndexOf("??"));
  compiler.hooks.normalModuleFactory.tap("typefold", (factory) => {
    factory.hooks.beforeResolve.tap("typefold", (data) => {
      const { request } = data;
      if (!/^[-!]!/.test(request) || request.includes(`${ident}!`) || COPYING_LOADER.test(request)) return;
      const resourceStart = request.lastIndexOf("!") + 1;
      const language = languageOf(fileOf(request.slice(resourceStart)));
      if (!isStyle(language) && !isScript(language)) return;
      data.request = `${request.slice(0, resourceStart)}${loader}!${request.slice(resourceStart)}`;
    });
  });
}
