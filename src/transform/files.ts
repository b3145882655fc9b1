// Decides which files the plugin works on, and which language a bundler's module id stands for.
import path from "node:path";
import { types } from "node:util";
import { MAY_HOLD_DIRECTIVE } from "../conditionals/directives/directive-names.ts";
import { FOLDABLE_EXTENSIONS, languageOf, type Language } from "../conditionals/languages.ts";
import type { FilePatterns, PluginOptions } from "../config/options.ts";
import { MAY_HOLD_MARKER } from "../precompile/markers.ts";
import { globMatcher, pathMatcher } from "../source/glob.ts";
import { isInNodeModules, toPosix } from "../source/paths.ts";

export const MAY_NEED_WORK: RegExp = new RegExp(`${MAY_HOLD_DIRECTIVE.source}|${MAY_HOLD_MARKER.source}`);

export const FOLDABLE_ID: RegExp = new RegExp(`\\.(?:${FOLDABLE_EXTENSIONS.join("|")})(?:$|\\?)`, "i");

/** The files whose scripts typefold can read as they are written. */
export const READABLE_ID: RegExp = new RegExp(FOLDABLE_ID.source.replace("|mdx", ""), "i");

/** Files that cannot hold a comment, so that there is no need to read them. */
export const DATA_ID: RegExp =
  /\.(?:json|map|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|ttf|otf|eot|wasm|node|mp[34]|webm|ogg|wav|pdf)(?:$|\?)/i;

export const IMPORTS_MARKERS: RegExp = /(?:from|import|require)\s*\(?\s*["']typefold["']/;

/** Imports of a file's text or address. */
export const VERBATIM_QUERY: RegExp = /[?&](?:raw|url)(?:$|[&=])/;

export const asList = (patterns: FilePatterns | undefined): (string | RegExp)[] => [patterns ?? []].flat();
export const opensPackages = (pattern: string | RegExp): boolean => String(pattern).includes("node_modules");

/** Whether the bundler can be told to pass over node_modules altogether. */
export const skipsPackages = ({ include }: PluginOptions, root: string = process.cwd()): boolean =>
  !asList(include).some(opensPackages) && !isInNodeModules(`${root}/`);

/** The filter that the bundler applies, often in native code, before it calls the plugin. */
export function hookFilter(options: PluginOptions): {
  id: { include: RegExp[]; exclude: RegExp[] };
  code: RegExp;
} {
  const exclude = [VERBATIM_QUERY, ...(skipsPackages(options) ? [/[\\/]node_modules[\\/]/] : [])];
  return { id: { include: [FOLDABLE_ID], exclude }, code: MAY_NEED_WORK };
}

export function matcher(patterns: readonly (string | RegExp)[], root: string): (file: string) => boolean {
  const tests = patterns.map((pattern): ((file: string) => boolean) => {
    if (types.isRegExp(pattern)) return (file) => toPosix(file).search(pattern) >= 0;
    const fromRoot = pathMatcher(pattern, root);
    const glob = pattern.replace(/\\(?![()[\]{}])/g, "/").replace(/\/$/, "");
    if (!glob.startsWith("**") && !opensPackages(glob)) return fromRoot;
    const matches = globMatcher([glob, `${glob}/**`]);
    // pnpm keeps node_modules/a under node_modules/.pnpm/a@1/, and a workspace keeps it above the root.
    const installed = (file: string): string => toPosix(file).replace(/^.*\/(?=node_modules\/)/, "");
    return (file) =>
      fromRoot(file) ||
      (glob.startsWith("**") && matches(toPosix(file))) ||
      (opensPackages(glob) && matches(installed(file)));
  });
  return (file) => tests.some((test) => test(file));
}

/** Patterns that name node_modules add to the project's files. The others choose among them. */
export function fileFilter({ include, exclude }: PluginOptions, root: string): (file: string) => boolean {
  const ownPatterns = asList(include).filter((pattern) => !opensPackages(pattern));
  const isOwn = ownPatterns.length > 0 ? matcher(ownPatterns, root) : (): boolean => true;
  const isOpened = matcher(asList(include).filter(opensPackages), root);
  const isExcluded = matcher(asList(exclude), root);
  const isInstalled = (file: string): boolean =>
    isInNodeModules(file) && (isInNodeModules(path.relative(root, file)) || !isInNodeModules(`${root}/`));
  return (file) => (isInstalled(file) ? isOpened(file) : isOwn(file)) && !isExcluded(file);
}

export interface HostModule {
  file: string;
  language: Language;
  unusedExports?: ReadonlySet<string> | undefined;
  /** Set if the text is the JavaScript that other plugins made of the file. */
  isCompiled?: boolean;
}

export const fileOf = (id: string): string => path.normalize(id.replace(/\?.*$/s, ""));

/** For a bundler that hands over the whole file whatever the query is. */
export function wholeFile(id: string): HostModule | undefined {
  const file = fileOf(id);
  const language = id.startsWith("\0") || VERBATIM_QUERY.test(id) ? undefined : languageOf(file);
  return language && { file, language };
}

/** Whether a file becomes a script that typefold cannot read before another plugin has compiled it. */
export const needsCompiling = (file: string): boolean =>
  (languageOf(file) ?? "mdx") === "mdx" && !DATA_ID.test(file);

/** For Vite and its kin, where `App.vue?vue&type=style&lang.scss` is only that part of the file. */
export function fileOrPart(id: string): HostModule | undefined {
  const whole = wholeFile(id);
  if (!whole || !/^(?:vue|svelte|astro|html)$/.test(whole.language) || !/[?&](?:type=|html-proxy)/.test(id))
    return whole;
  const language = /[?&]type=template/.test(id) && /[?&]src\b/.test(id) ? "html" : languageOf(id);
  return language && { file: whole.file, language };
}
