// `typefold/astro`: an Astro integration.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { vitePlugins } from "../src/hosts/vite/index.ts";

export interface SetupContext {
  updateConfig(config: object): unknown;
}

function typefold(options: PluginOptions = {}): {
  name: string;
  hooks: { "astro:config:setup"(context: SetupContext): void };
} {
  const checked = checkedPluginOptions(options);
  return {
    name: "typefold",
    hooks: {
      "astro:config:setup": ({ updateConfig }) =>
        void updateConfig({ vite: { plugins: vitePlugins(checked, {}) } }),
    },
  };
}

export { typefold as default, typefold as "module.exports" };
