// Makes Node fold each project file as it loads it, whichever other loaders come before or after.
import Module, { createRequire, type LoadFnOutput, type LoadHookContext } from "node:module";
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import { hookCommonJs, refuseUnhookedImports } from "./commonjs.ts";
import { createFileFolder, type FoldedFile } from "./folded-file.ts";
import { foldUrl, verified, withSource } from "./load-hook.ts";

type NextLoad = (url: string, context: LoadHookContext) => LoadFnOutput;
type RegisterHooks = (hooks: {
  load(url: string, context: LoadHookContext, nextLoad: NextLoad): LoadFnOutput;
}) => unknown;

/** By major version, the first release whose synchronous hooks can be mixed with asynchronous ones. */
const SYNC_HOOKS_SINCE: Record<string, string> = { 22: "22.22.3", 23: "24", 24: "24.11.1", 25: "25.1.0" };

function syncHooks(): RegisterHooks | undefined {
  const { node } = process.versions;
  const since = SYNC_HOOKS_SINCE[node.split(".")[0]!] ?? "0";
  return node.localeCompare(since, "en", { numeric: true }) >= 0
    ? (Module as { registerHooks?: RegisterHooks }).registerHooks
    : undefined;
}

export function register(): void {
  const { resolve } = createRequire(import.meta.url);
  // typefold's own thread and worker inherit NODE_OPTIONS, and fold the code that they run themselves.
  if (workerData?.typefold || process.argv[1] === resolve("#worker")) return;
  const root = process.cwd();
  const fold = createFileFolder(root);
  const registerHooks = syncHooks();
  const loading = new Map<string, FoldedFile>();
  hookCommonJs(fold, loading);
  if (registerHooks) {
    registerHooks({
      load(url, context, nextLoad) {
        const folded = foldUrl(fold, url, context);
        if (!folded) return nextLoad(url, context);
        loading.set(folded.file, folded);
        queueMicrotask(() => loading.delete(folded.file));
        const loaded = verified(nextLoad(url, withSource(context, folded)), folded);
        // A hook that called this one may yet read a CommonJS file for itself.
        if (!loaded.format?.startsWith("commonjs")) loading.delete(folded.file);
        return loaded;
      },
    });
  } else {
    refuseUnhookedImports(fold);
    Module.register(pathToFileURL(resolve("#register-hooks")), { data: root });
  }
}
