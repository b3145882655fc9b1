// `typefold/esbuild`: the plugin for esbuild and tsup.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { esbuildPlugin } from "../src/hosts/esbuild/index.ts";

const typefold = (
  options: PluginOptions = {},
): { name: string; setup(build: unknown): void | Promise<void> } =>
  esbuildPlugin(checkedPluginOptions(options));

export { typefold as default, typefold as "module.exports" };
