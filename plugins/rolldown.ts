// `typefold/rolldown`: the plugin for Rolldown and tsdown.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { rollupPlugin } from "../src/hosts/rollup/index.ts";

const typefold = (options: PluginOptions = {}): { name: string } =>
  rollupPlugin(checkedPluginOptions(options));

export { typefold as default, typefold as "module.exports" };
