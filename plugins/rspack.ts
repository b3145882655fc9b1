// `typefold/rspack`: the plugin for rspack and Rsbuild.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { webpackPlugin } from "../src/hosts/webpack/index.ts";

const typefold = (options: PluginOptions = {}): { apply(compiler: unknown): void } =>
  webpackPlugin(checkedPluginOptions(options));

export { typefold as default, typefold as "module.exports" };
