// Adds what only the dev server needs: its own path for pages, hot updates, and checks without an end of the build.
import path from "node:path";
import type { PluginContext } from "rollup";
import type { EnvironmentModuleNode, ModuleNode, Plugin } from "vite";
import { deliver } from "../../transform/build-error.ts";
import { fileOf, MAY_NEED_WORK, wholeFile } from "../../transform/files.ts";
import { unmatchedOnDisk } from "../../transform/unmatched-include.ts";
import { findBypassed, markedSource } from "../bypass.ts";
import { hookResult, LOADED_BY_ANOTHER, warnIn } from "../rollup/hooks.ts";
import type { Environments, ViteBuild } from "./environments.ts";

const ASTRO_COMPONENT = /^[^?\0]*\.astro$/;

const staleModules = ({ dependents, environment }: ViteBuild, file: string): EnvironmentModuleNode[] =>
  dependents.of(file).flatMap((id) => environment.moduleGraph?.getModuleById(id) ?? []);

export function devServerPlugins(environments: Environments): Plugin[] {
  const checking = new WeakSet<ViteBuild>();

  async function checkCalls(build: ViteBuild, id: string, warn: (message: string) => void): Promise<void> {
    const { session, environment, dependents } = build;
    const isReadable = (each: string): boolean =>
      session.callerOf(each) !== undefined && session.includes(fileOf(each));
    if (!isReadable(id)) return;
    // The callers that were served before the first block was seen are checked with it.
    const earlier = checking.has(build) ? [] : [...(environment.moduleGraph?.idToModuleMap.keys() ?? [])];
    for (const each of new Set([id, ...earlier.filter(isReadable)])) {
      const report = await session.checkCalls([session.callerOf(each)!], [], build.resolveInServer);
      dependents.record({ id: each, step: "checks" }, report.dependencies);
      deliver(report, warn);
    }
    checking.add(build);
  }

  const updates: Plugin = {
    name: "typefold:serve",
    apply: "serve",
    enforce: "pre",

    async configureServer(server) {
      environments.addServer(server);
      const session = environments.createSession(server.config, false);
      deliver(await unmatchedOnDisk(session), (message) => server.config.logger.warn(message));
    },

    transformIndexHtml: {
      order: "pre",
      async handler(html, { filename, server }) {
        const { session } = environments.ofServer(server!)[0]!;
        const file = path.normalize(filename);
        if (!MAY_NEED_WORK.test(html) || !session.includes(file)) return undefined;
        const result = await session.transform(html, { file, language: "html" }, undefined);
        deliver(result, (message) => server!.config.logger.warn(message));
        return result.code;
      },
    },

    // When only a style has changed, Astro gets the component through this hook and compiles it untransformed.
    load: {
      filter: { id: ASTRO_COMPONENT },
      async handler(id) {
        if (!ASTRO_COMPONENT.test(id)) return undefined;
        const [build, module] = [environments.of(this), wholeFile(id)!];
        const source = markedSource(build.session, module.file);
        if (source === undefined) return undefined;
        const result = await build.session.transform(source, module, build.resolveInServer);
        const context = this as unknown as PluginContext;
        return (await hookResult(context, build, { id, step: "load", source }, result)) as { code: string };
      },
    },

    // Vite calls this once for all environments, also when hot updates are off.
    watchChange(file) {
      const server = environments.serverOf(this);
      for (const build of server ? environments.ofServer(server) : []) {
        build.session.reset();
        for (const module of staleModules(build, file)) {
          build.environment.moduleGraph!.invalidateModule(module);
          // Vite 5 has no `hotUpdate`, and no other hook that hears of a new file.

          if (!server!.environments && module.file !== file)
            void server!.reloadModule(module as unknown as ModuleNode);
        }
      }
    },
  };

  // Last, so that each module has been folded, and no plugin takes the added modules for the changed file's own.
  const checks: Plugin = {
    name: "typefold:check",
    apply: "serve",

    transform: {
      order: "post",
      async handler(_, id) {
        const build = environments.of(this);
        if (build.isBundled) return;
        if (build.mayBeBypassed && !id.includes("?") && !ASTRO_COMPONENT.test(id) && wholeFile(id))
          deliver(await findBypassed(build.session, [id], LOADED_BY_ANOTHER), warnIn(this));
        if (build.session.hasBlocks) await checkCalls(build, id, warnIn(this));
      },
    },

    hotUpdate: {
      order: "post",
      handler({ file, modules }) {
        const stale = staleModules(environments.of(this), file).filter((module) => module.file !== file);
        return stale.length > 0 ? [...new Set([...modules, ...stale])] : undefined;
      },
    },
  };
  return [updates, checks];
}
