// Makes the hooks that Rollup, Rolldown and Vite share.
import fs from "node:fs";
import type { Plugin, PluginContext, TransformResult } from "rollup";
import type { PluginOptions } from "../../config/options.ts";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { deliver } from "../../transform/build-error.ts";
import {
  DATA_ID,
  fileOf,
  fileOrPart,
  FOLDABLE_ID,
  hookFilter,
  IMPORTS_MARKERS,
  MAY_NEED_WORK,
  needsCompiling,
  READABLE_ID,
  wholeFile,
} from "../../transform/files.ts";
import type { PluginSession, TransformOutcome } from "../../transform/session.ts";
import { findBypassed, wasTransformedWhole, type Bypass } from "../bypass.ts";
import { compiledModule, foldCompiled } from "../compiled.ts";
import { lowerBundle } from "./lower-bundle.ts";

/** One build, as far as it differs between the three bundlers. */
export interface RollupBuild {
  session: PluginSession;
  wantsSourceMap: boolean;
  /** Whether some other plugin may hand over other text than the file's. */
  mayBeBypassed: boolean;
  resolver(context: PluginContext): HostResolve;
  /** `reader` is the module that must be built again, and the step of it that read the files. */
  watch(context: PluginContext, dependencies: Dependencies, reader?: { id: string; step: string }): void;
  /** Whether a module only gives the address of a file that is copied. */
  isAsset?(code: string, id: string): boolean;
}

export type BuildOf = (context: PluginContext) => RollupBuild;

export const resolverOf =
  (context: PluginContext): HostResolve =>
  async (specifier, importer) => {
    // Without this mark, the CommonJS plugin loads the module, and may wait for the very transform that asks.
    const resolved = await context.resolve(specifier, importer, {
      custom: { "node-resolve": { isRequire: true } },
    });
    return resolved?.id.replace(/\?.*$/s, "");
  };

export function watchAll(context: PluginContext, { files, folders }: Dependencies): void {
  if (context.meta.watchMode) for (const each of [...files, ...folders]) context.addWatchFile(each);
}

export const warnIn =
  (context: Pick<PluginContext, "warn">) =>
  (message: string): void =>
    context.warn(message);

export const LOADED_BY_ANOTHER: Bypass = {
  cause: "another plugin loads it and drops its directives",
  help: "Use a plugin that compiles in the transform hook, such as rollup-plugin-esbuild in place of @rollup/plugin-typescript.",
  wasFolded: (onDisk, transformed) => onDisk === 0 || wasTransformedWhole(onDisk, transformed),
};

/** Reports a transform's messages and dependencies, and gives its result as a hook returns it. */
export async function hookResult(
  context: PluginContext,
  build: RollupBuild,
  { id, step, source }: { id: string; step: string; source: string },
  result: TransformOutcome,
): Promise<TransformResult> {
  build.watch(context, result.dependencies, { id, step });
  deliver(result, warnIn(context));
  if (result.code === source) return undefined;
  const map = build.wantsSourceMap ? await result.sourceMap() : undefined;
  return { code: result.code, map: map ?? null, meta: { typefold: { folded: true } } };
}

/** The hook that folds a file before other plugins see it. Older bundlers ignore `filter`, so it tests again. */
export function sourceTransform(options: PluginOptions, buildOf: BuildOf): Plugin["transform"] {
  return {
    // Rollup ignores `enforce`.
    order: "pre",
    filter: hookFilter(options),
    async handler(source, id) {
      const module = MAY_NEED_WORK.test(source) ? fileOrPart(id) : undefined;
      if (!module) return undefined;
      const build = buildOf(this);
      const { session } = build;
      if (!session.includes(module.file)) return undefined;
      session.isWatching = this.meta.watchMode;
      const result = await session.transform(source, module, build.resolver(this));
      return hookResult(this, build, { id, step: "source", source }, result);
    },
  };
}

/**
 * The plugins that fold what other plugins have made: all that comes of a file in an unknown language, and
 * markers that are left in other files or were added to them. They are two, since a hook has one filter.
 */
export function compiledTransforms(options: PluginOptions, buildOf: BuildOf, order: "post" | null): Plugin[] {
  const { exclude } = hookFilter(options).id;
  const plugin = (filter: object, applies: (code: string, file: string) => boolean): Plugin => ({
    name: "typefold:compiled",
    transform: {
      order,
      filter,
      async handler(code, id, meta?: object) {
        if (!applies(code, fileOf(id))) return undefined;
        const build = buildOf(this);
        const module = compiledModule(
          build.session,
          id,
          (meta as { moduleType?: string } | undefined)?.moduleType,
        );
        if (!module || build.isAsset?.(code, id)) return undefined;
        const result = await foldCompiled(build.session, code, module, build.resolver(this));
        return result && hookResult(this, build, { id, step: "compiled", source: code }, result);
      },
    },
  });
  return [
    plugin({ id: { exclude: [...exclude, READABLE_ID, DATA_ID] } }, (_, file) => needsCompiling(file)),
    plugin(
      { id: { include: [FOLDABLE_ID], exclude }, code: IMPORTS_MARKERS },
      (code, file) => IMPORTS_MARKERS.test(code) && !needsCompiling(file),
    ),
  ];
}

/** Looks for files that missed the plugin, and runs the `comptime` blocks. */
export async function checkModules(context: PluginContext, build: RollupBuild): Promise<void> {
  const { session, mayBeBypassed } = build;
  if (!session.hasBlocks && !mayBeBypassed) return;
  const all = [...context.getModuleIds()];
  if (mayBeBypassed) {
    const whole = all.filter((id) => !id.includes("?") && wholeFile(id));
    deliver(await findBypassed(session, whole, LOADED_BY_ANOTHER), warnIn(context));
  }
  if (!session.hasBlocks) return;
  const callers = (ids: string[]): string[] => ids.flatMap((id) => session.callerOf(id) ?? []);
  const entries = all.filter((id) => context.getModuleInfo(id)?.isEntry);
  const report = await session.checkCalls(callers(all), callers(entries), build.resolver(context));
  build.watch(context, report.dependencies);
  deliver(report, warnIn(context));
}

export const moduleFiles = (context: PluginContext): string[] => [...context.getModuleIds()].map(fileOf);

/** The hooks that lower the output to the profile's target. */
export const loweringHooks = (buildOf: BuildOf): Pick<Plugin, "augmentChunkHash" | "generateBundle"> => ({
  augmentChunkHash() {
    const { lowering } = buildOf(this).session;
    return lowering && JSON.stringify(lowering);
  },

  generateBundle: {
    order: "post",
    handler(_, bundle) {
      const { lowering } = buildOf(this).session;
      return lowering && lowerBundle(bundle, lowering);
    },
  },
});

/** Starts a build, and has the bundler watch the configuration. */
export function startRollupBuild(context: PluginContext, session: PluginSession): void {
  for (const file of session.startBuild().files) if (fs.existsSync(file)) context.addWatchFile(file);
}
