import { createVitePlugin } from "unplugin";
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { vitePlugins } from "../src/plugin/vite/index.ts";

const typefold = (options: PluginOptions = {}): { name: string }[] =>
  createVitePlugin(vitePlugins)(checkedPluginOptions(options)) as { name: string }[];

export { typefold as default, typefold as "module.exports" };
