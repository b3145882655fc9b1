import { createRolldownPlugin } from "unplugin";
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { rollupPlugin } from "../src/plugin/rollup.ts";

const typefold = (options: PluginOptions = {}): { name: string } =>
  createRolldownPlugin(rollupPlugin)(checkedPluginOptions(options)) as { name: string };

export { typefold as default, typefold as "module.exports" };
