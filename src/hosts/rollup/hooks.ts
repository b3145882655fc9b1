// The hooks that Rollup, Rolldown and Vite share.
import fs from "node:fs";
import type { OutputBundle, Plugin, PluginContext, SourceMap, TransformResult } from "rollup";
import type { PluginOptions } from "../../config/options.ts";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { afterWrite } from "../after-write.ts";
import { deliver } from "../../transform/build-error.ts";
import { findBypassed, wasTransformedWhole, type Bypass } from "../bypass.ts";
import { fileOf, fileOrPart, hookFilter, wholeFile } from "../../transform/files.ts";
import { lower } from "../lower.ts";
import type { PluginSession } from "../../transform/session.ts";

/** What differs between the three. */
export interface RollupLike {
  session(context: PluginContext): PluginSession;
  resolver(context: PluginContext): HostResolve;
  watch(context: PluginContext, dependencies: Dependencies, id?: string): void;
  wantsSourceMap(context: PluginContext): boolean;
  /** Whether some plugin has a `load` hook that may hand over other text than the file's. */
  mayBeBypassed(context: PluginContext): boolean;
}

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

const LOADED_BY_ANOTHER: Bypass = {
  cause: "another plugin loads it and drops its directives",
  cure: "Use a plugin that compiles in the transform hook, such as rollup-plugin-esbuild in place of @rollup/plugin-typescript.",
  isSound: wasTransformedWhole,
};

export const warnIn =
  (context: Pick<PluginContext, "warn">) =>
  (message: string): void =>
    context.warn(message);

async function lowerBundle(bundle: OutputBundle, session: PluginSession): Promise<void> {
  const { lowering } = session;
  for (const chunk of lowering ? Object.values(bundle) : []) {
    if (chunk.type !== "chunk") continue;
    const asset = bundle[chunk.sourcemapFileName ?? `${chunk.fileName}.map`];
    const before =
      asset?.type === "asset"
        ? Buffer.from(asset.source).toString()
        : chunk.map
          ? JSON.stringify(chunk.map)
          : undefined;
    const { code, map } = await lower(chunk.fileName, { code: chunk.code, map: before }, lowering!);
    chunk.code = code;
    if (!map) continue;
    const after = { ...(JSON.parse(before!) as SourceMap), ...(JSON.parse(map) as SourceMap) };
    if (asset?.type === "asset") asset.source = JSON.stringify(after);
    if (chunk.map) chunk.map = Object.assign(chunk.map, after);
  }
}

/** Returns the hooks for a plugin object. They need `this`, so each bundler's file spreads them into its own. */
export function rollupHooks(options: PluginOptions, host: RollupLike): Omit<Plugin, "name"> {
  return {
    transform: {
      // Rollup ignores `enforce`.
      order: "pre",
      filter: hookFilter(options),
      async handler(source, id): Promise<TransformResult> {
        const session = host.session(this);
        const module = fileOrPart(id);
        if (!module || !session.includes(module.file)) return undefined;
        session.isWatching = this.meta.watchMode;
        const result = await session.transform(source, module, host.resolver(this));
        host.watch(this, result.dependencies, id);
        deliver(result, warnIn(this));
        if (result.code === source) return undefined;
        const map = host.wantsSourceMap(this) ? await result.sourceMap() : undefined;
        return { code: result.code, map: map ?? null, meta: { typefold: { folded: true } } };
      },
    },

    async buildEnd(error) {
      const session = host.session(this);
      const mayBeBypassed = host.mayBeBypassed(this);
      if (error || (!session.hasBlocks && !mayBeBypassed)) return;
      const ids = [...this.getModuleIds()].filter((id) => wholeFile(id));
      if (mayBeBypassed)
        deliver(
          await findBypassed(
            session,
            ids.filter((id) => !id.includes("?")),
            LOADED_BY_ANOTHER,
          ),
          warnIn(this),
        );
      if (!session.hasBlocks) return;
      const entries = ids.filter((id) => this.getModuleInfo(id)?.isEntry);
      const report = await session.checkCalls(ids.map(fileOf), entries.map(fileOf), host.resolver(this));
      host.watch(this, report.dependencies);
      deliver(report, warnIn(this));
    },

    augmentChunkHash() {
      const { lowering } = host.session(this);
      return lowering && JSON.stringify(lowering);
    },

    generateBundle: {
      order: "post",
      handler(_, bundle) {
        return lowerBundle(bundle, host.session(this));
      },
    },
  };
}

/** Starts a build, and has the bundler watch the configuration. */
export function startRollupBuild(context: PluginContext, session: PluginSession): void {
  for (const file of session.startBuild().files) if (fs.existsSync(file)) context.addWatchFile(file);
}

export async function finishRollupBuild(context: PluginContext, session: PluginSession): Promise<void> {
  deliver(await afterWrite(session), warnIn(context));
}
