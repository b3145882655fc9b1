// `typefold/bun`: a plugin for `Bun.build` and `Bun.plugin`.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import type { BunBuilder } from "../src/hosts/bun/builder.ts";
import { setUpBun } from "../src/hosts/bun/index.ts";

function typefold(options: PluginOptions = {}): {
  name: string;
  setup(build: unknown): void | Promise<void>;
} {
  checkedPluginOptions(options);
  return { name: "typefold", setup: (build) => setUpBun(build as BunBuilder, options) };
}

export { typefold as default, typefold as "module.exports" };
