// Which files the plugin works on.
import path from "node:path";
import { types } from "node:util";
import { MAY_HOLD_DIRECTIVE } from "../conditionals/directives/directive-names.ts";
import { FOLDABLE_EXTENSIONS, languageOf, type Language } from "../conditionals/languages.ts";
import type { FilePatterns, PluginOptions } from "../config/options.ts";
import { MAY_HOLD_MARKER } from "../precompile/markers.ts";
import { globMatcher, pathMatcher } from "../source/glob.ts";
import { isInNodeModules, toPosix } from "../source/paths.ts";

export const MAY_NEED_WORK: RegExp = new RegExp(`${MAY_HOLD_DIRECTIVE.source}|${MAY_HOLD_MARKER.source}`);

export const FOLDABLE_ID: RegExp = new RegExp(`\\.(?:${FOLDABLE_EXTENSIONS.join("|")})(?:$|\\?)`);

/** Imports of a file's text or address. */
export const VERBATIM_QUERY: RegExp = /[?&](?:raw|url)(?:$|[&=])/;

const asList = (patterns: FilePatterns | undefined): (string | RegExp)[] => [patterns ?? []].flat();
const opensPackages = (pattern: string | RegExp): boolean => String(pattern).includes("node_modules");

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

function matcher(patterns: readonly (string | RegExp)[], root: string): (file: string) => boolean {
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
}

export const fileOf = (id: string): string => path.normalize(id.replace(/\?.*$/s, ""));

/** For a bundler that hands over the whole file whatever the query is. */
export function wholeFile(id: string): HostModule | undefined {
  const file = fileOf(id);
  const language = id.startsWith("\0") || VERBATIM_QUERY.test(id) ? undefined : languageOf(file);
  return language && { file, language };
}

/** For Vite and its kin, where `App.vue?vue&type=style&lang.scss` is only that part of the file. */
export function fileOrPart(id: string): HostModule | undefined {
  const whole = wholeFile(id);
  if (!whole || !/^(?:vue|svelte|html)$/.test(whole.language) || !/[?&](?:type=|html-proxy)/.test(id))
    return whole;
  const language = /[?&]type=template/.test(id) && /[?&]src\b/.test(id) ? "html" : languageOf(id);
  return language && { file: whole.file, language };
}
