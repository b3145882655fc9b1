// What `typefold/next` shares with its loader and its stand-in for Sass.
import { createRequire } from "node:module";
import { deserialize, serialize } from "node:v8";
import type { PluginOptions } from "../../config/options.ts";

/** The files whose settings Next.js reads from the text on disk. */
export const ROUTE_FILE: RegExp =
  /[\\/](?:(?:page|layout|route|default|middleware|proxy)(?:\.\w+)*|pages[\\/].*)\.[cm]?[jt]sx?$/;

/** Turbopack passes options as JSON, which has no regular expressions and no `undefined`. */
export const encodeOptions = (options: PluginOptions): string => serialize(options).toString("base64");

export const decodeOptions = (text: string): PluginOptions =>
  deserialize(Buffer.from(text, "base64")) as PluginOptions;

export interface NextLoaderOptions {
  options: string;
  isServer: boolean;
  /** To fold a file as written, to fold a compiler's output, or, beside the webpack plugin, only to check a route. */
  job: "source" | "output" | "check";
}

export const ownFile = (name: string): string => createRequire(import.meta.url).resolve(name);

export const nextLoader = (options: PluginOptions, rest: Omit<NextLoaderOptions, "options">): object => ({
  loader: ownFile("#next-loader"),
  options: { ...rest, options: encodeOptions(options) },
});

/** Travels among the options that sass-loader passes to the compiler. */
export interface NextSassOptions {
  options: string;
  implementation: string;
}
