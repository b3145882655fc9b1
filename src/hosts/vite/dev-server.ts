// What only the dev server needs: its own HTML path, hot updates, and checks without an end of the build.
import path from "node:path";
import type { DevEnvironment, Environment, EnvironmentModuleNode, Plugin, Rolldown } from "vite";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { isFile } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { FOLDABLE_ID, fileOf, MAY_NEED_WORK, VERBATIM_QUERY, wholeFile } from "../../transform/files.ts";
import type { SessionOf } from "./sessions.ts";
import { isInside } from "../../source/paths.ts";

/** `scan` keeps Vite from pre-bundling, for the browser, a package that only the build uses. */
export const devResolver =
  (environment: DevEnvironment): HostResolve =>
  async (specifier, importer) => {
    const resolved = await environment.pluginContainer.resolveId(specifier, importer, {
      scan: true,
    } as object);
    return resolved?.id.replace(/\?.*$/s, "");
  };

/** For each module, what its build-time code read. Vite's own graph cannot hold a folder or a missing file. */
export class Dependents {
  readonly #byEnvironment = new WeakMap<Environment, Map<string, Dependencies>>();
  /** Has the server's watcher look at paths that may lie outside the root. */
  watchPaths: (paths: string[]) => void = () => undefined;

  record(
    context: Pick<Rolldown.PluginContext, "environment" | "addWatchFile">,
    id: string,
    dependencies: Dependencies,
  ): void {
    const modules = this.#byEnvironment.get(context.environment) ?? new Map<string, Dependencies>();
    this.#byEnvironment.set(context.environment, modules.set(id, dependencies));
    const own = fileOf(id);
    // vitest finds the tests to run again through Vite's graph.
    for (const file of dependencies.files) if (file !== own && isFile(file)) context.addWatchFile(file);
    this.watchPaths([...dependencies.folders]);
  }

  of(environment: DevEnvironment, changed: string): EnvironmentModuleNode[] {
    const file = path.normalize(changed);
    // A new subfolder is announced only through the files in it.
    const isAffected = ({ files, folders }: Dependencies): boolean =>
      files.has(file) || [...folders].some((folder) => isInside(folder, file));
    return [...(this.#byEnvironment.get(environment) ?? [])].flatMap(([key, dependencies]) =>
      isAffected(dependencies)
        ? (environment.moduleGraph.getModuleById(key.replace(/\0checks$/, "")) ?? [])
        : [],
    );
  }
}

export function devServerPlugins(sessionOf: SessionOf, dependents: Dependents): Plugin[] {
  const checking = new WeakSet<Environment>();

  const updates: Plugin = {
    name: "typefold:serve",
    apply: "serve",
    enforce: "pre",
    perEnvironmentWatchChangeDuringDev: true,

    configureServer({ watcher }) {
      dependents.watchPaths = (paths) => void watcher.add(paths);
    },

    transformIndexHtml: {
      order: "pre",
      async handler(html, { filename, server }) {
        const session = sessionOf(server!.environments.client);
        const file = path.normalize(filename);
        if (!MAY_NEED_WORK.test(html) || !session.includes(file)) return undefined;
        const result = await session.transform(html, { file, language: "html" }, undefined);
        deliver(result, (message) => server!.config.logger.warn(message));
        return result.code;
      },
    },

    // This one also comes when hot updates are off.
    watchChange(file) {
      const environment = this.environment as DevEnvironment;
      sessionOf(environment).reset();
      for (const module of dependents.of(environment, file)) environment.moduleGraph.invalidateModule(module);
    },

    transform: {
      order: "pre",
      filter: { id: { include: FOLDABLE_ID, exclude: VERBATIM_QUERY } },
      async handler(_, id) {
        const environment = this.environment as DevEnvironment;
        const session = sessionOf(environment);
        if (!session.hasBlocks || !wholeFile(id) || !session.includes(fileOf(id))) return;
        // The callers that were served before the first block was seen are checked with it.
        const earlier = checking.has(environment)
          ? []
          : [...environment.moduleGraph.idToModuleMap.keys()].filter((each) => wholeFile(each));
        for (const each of new Set([id, ...earlier])) {
          const report = await session.checkCalls([fileOf(each)], [], devResolver(environment));
          dependents.record(
            { environment, addWatchFile: () => undefined },
            `${each}\0checks`,
            report.dependencies,
          );
          dependents.watchPaths([...report.dependencies.files]);
          deliver(report, (message) => this.warn(message));
        }
        checking.add(environment);
      },
    },
  };

  // Last, so that no plugin takes the added modules for the changed file's own.
  const refresh: Plugin = {
    name: "typefold:refresh",
    apply: "serve",
    hotUpdate: {
      order: "post",
      handler({ file, modules }) {
        const affected = dependents.of(this.environment, file).filter((module) => module.file !== file);
        return affected.length > 0 ? [...new Set([...modules, ...affected])] : undefined;
      },
    },
  };
  return [updates, refresh];
}
