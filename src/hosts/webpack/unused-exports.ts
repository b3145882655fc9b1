// Removes the exports of a helper that only build-time code called. webpack leaves that to its minifier,
// so a build without one would ship them.
import type { Compilation, Dependency, NormalModule } from "webpack";
import type { DroppedImport } from "../../precompile/analysis/plan.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";

/** The export that a dependency reads: none, one, or, if it cannot be told, "*". */
function namesRead(dependency: Dependency | null): string[] {
  const { type, ids } = (dependency ?? {}) as { type?: string; ids?: string[] };
  if (type === "harmony side effect evaluation" || type === "esm import") return [];
  return [(/^(?:harmony|esm) import specifier$/.test(type ?? "") && ids?.[0]) || "*"];
}

export class UnusedExports {
  /** By importer. A watcher's next build transforms only the importers that changed. */
  readonly dropped = new Map<string, readonly DroppedImport[]>();
  /** By file, while it is being built again. */
  readonly toRemove = new Map<string, ReadonlySet<string>>();

  /** Once every import is known, builds such helpers again without those exports. */
  async remove(compilation: Compilation, resolve: HostResolve): Promise<void> {
    const candidates = new Map<string | undefined, string[]>();
    for (const [importer, imports] of this.dropped) {
      for (const { specifier, name } of imports) {
        const file = await resolve(specifier, importer);
        candidates.set(file, [...(candidates.get(file) ?? []), name]);
      }
    }
    for (const module of candidates.size > 0 ? ([...compilation.modules] as NormalModule[]) : []) {
      const names = module.resource ? candidates.get(module.resource) : undefined;
      if (!names) continue;
      const read = new Set(
        [...compilation.moduleGraph.getIncomingConnections(module)].flatMap(({ dependency }) =>
          namesRead(dependency),
        ),
      );
      const unused = names.filter((name) => !read.has(name) && !read.has("*"));
      if (unused.length === 0) continue;
      this.toRemove.set(module.resource, new Set(unused));
      await new Promise((done, fail) =>
        compilation.rebuildModule(module, (error) => (error ? fail(error) : done(undefined))),
      );
      this.toRemove.delete(module.resource);
    }
  }
}
