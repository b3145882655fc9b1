import { createVitePlugin } from "unplugin";
import { withCheckedOptions } from "../src/plugin/factory.ts";
import { vitePlugins } from "../src/plugin/vite/index.ts";
import type { VitePluginFactory } from "../src/plugin/types.ts";

const typefold: VitePluginFactory = withCheckedOptions(createVitePlugin(vitePlugins));

export { typefold as default, typefold as "module.exports" };
