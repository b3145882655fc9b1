import { createEsbuildPlugin } from "unplugin";
import { withCheckedOptions } from "../src/plugin/factory.ts";
import { esbuildPlugin } from "../src/plugin/esbuild/index.ts";
import type { EsbuildPluginFactory } from "../src/plugin/types.ts";

const typefold: EsbuildPluginFactory = withCheckedOptions(createEsbuildPlugin(esbuildPlugin));

export { typefold as default, typefold as "module.exports" };
