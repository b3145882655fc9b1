import { createRspackPlugin } from "unplugin";
import { withCheckedOptions } from "../src/plugin/factory.ts";
import { webpackPlugins } from "../src/plugin/webpack/index.ts";
import type { WebpackPluginFactory } from "../src/plugin/types.ts";

const typefold: WebpackPluginFactory = withCheckedOptions(createRspackPlugin(webpackPlugins));

export { typefold as default, typefold as "module.exports" };
