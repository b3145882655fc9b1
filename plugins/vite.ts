// `typefold/vite`: the plugin for Vite, and the frameworks that are built on it.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { vitePlugins } from "../src/hosts/vite/index.ts";

const typefold = (options: PluginOptions = {}): { name: string }[] =>
  vitePlugins(checkedPluginOptions(options));

export { typefold as default, typefold as "module.exports" };
