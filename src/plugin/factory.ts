import type { PluginOptions } from "../config/options.ts";
import { validatePluginOptions } from "../config/validate.ts";

/** Checks the options when the plugin is made, before any bundler can swallow the error. */
export const withCheckedOptions =
  <Plugin>(create: (options: PluginOptions) => unknown) =>
  (options: PluginOptions = {}): Plugin => {
    validatePluginOptions(options);
    return create(options) as Plugin;
  };
