import { createRolldownPlugin } from "unplugin";
import { withCheckedOptions } from "../src/plugin/factory.ts";
import { rollupPlugin } from "../src/plugin/rollup.ts";
import type { RollupPluginFactory } from "../src/plugin/types.ts";

const typefold: RollupPluginFactory = withCheckedOptions(createRolldownPlugin(rollupPlugin));

export { typefold as default, typefold as "module.exports" };
