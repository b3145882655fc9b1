// `typefold/nuxt`: a Nuxt module. Its options stand beside its name in `modules`, or under the key `typefold`.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { setUpNuxt } from "../src/hosts/nuxt/index.ts";
import type { Nuxt } from "../src/hosts/nuxt/nuxt.ts";

function typefold(options: PluginOptions | undefined, nuxt: object): void {
  const given = { ...(nuxt as Nuxt).options.typefold, ...options };
  setUpNuxt(checkedPluginOptions(given), nuxt as Nuxt);
}

typefold.getMeta = async (): Promise<{ name: string; configKey: string }> => ({
  name: "typefold",
  configKey: "typefold",
});

export { typefold as default, typefold as "module.exports" };
