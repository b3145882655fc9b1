import { createRollupPlugin } from "unplugin";
import { withCheckedOptions } from "../src/plugin/factory.ts";
import { rollupPlugin } from "../src/plugin/rollup.ts";
import type { RollupPluginFactory } from "../src/plugin/types.ts";

const typefold: RollupPluginFactory = withCheckedOptions(createRollupPlugin(rollupPlugin));

export { typefold as default, typefold as "module.exports" };
