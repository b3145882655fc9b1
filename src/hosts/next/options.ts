// Carries the plugin's options through Turbopack, whose JSON has no regular expressions and no `undefined`.
import { deserialize, serialize } from "node:v8";
import type { PluginOptions } from "../../config/options.ts";

export const encodeOptions = (options: PluginOptions): string => serialize(options).toString("base64");

export const decodeOptions = (text: string): PluginOptions =>
  deserialize(Buffer.from(text, "base64")) as PluginOptions;

export interface NextLoaderOptions {
  options: string;
  isServer: boolean;
  /** Set under webpack, where the plugin folds the file. */
  onlyChecks?: boolean;
}

/** Travels among the options that sass-loader passes to the compiler. */
export interface NextSassOptions {
  options: string;
  implementation: string;
}
