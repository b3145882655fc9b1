// Just enough for each bundler to accept the plugin. Naming a bundler's own types would tie users to one
// version of it, and unplugin's would make them install all the others.
import type { PluginOptions } from "../config/options.ts";

export type RollupPluginFactory = (options?: PluginOptions) => { name: string };
export type VitePluginFactory = (options?: PluginOptions) => { name: string }[];
export type WebpackPluginFactory = (options?: PluginOptions) => { apply(compiler: unknown): void };
export type EsbuildPluginFactory = (options?: PluginOptions) => {
  name: string;
  setup(build: unknown): void | Promise<void>;
};
