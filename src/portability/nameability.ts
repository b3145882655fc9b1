// Whether a consumer's compiler can find an import for a declaration. The consumer has only the package
// and its peers within reach, as under pnpm, and the compiler looks only in the files that it has loaded.
import type { EntryPoint } from "../resolution/entry-points.ts";
import { javaScriptFileOf } from "../resolution/extensions.ts";
import { isPeer } from "../resolution/manifest.ts";
import type { ModuleBlock, Declared } from "../modules/module-table.ts";
import { packageTypedBy } from "../resolution/specifier.ts";
import { remembered } from "../source/remembered.ts";
import { typedTarget, type DeclarationGraph } from "./analysis/declaration-graph.ts";
import { reachableFrom } from "./analysis/reach.ts";

export class Nameability {
  readonly #view: DeclarationGraph;
  /** The files that a consumer has a specifier for. */
  readonly #importable: Set<string>;

  constructor(view: DeclarationGraph) {
    this.#view = view;
    const isOpen = view.context.subject.manifest.exports === undefined;
    const offered = view.entries.filter(({ field }) => field === "exports").map(({ file }) => file);
    // Looking for a file's specifier, the compiler also matches targets that an earlier `types` condition hides.
    const targets = JSON.stringify(view.context.subject.manifest.exports ?? null);
    offered.push(
      ...[...view.ownFiles.keys()].filter((file) =>
        targets.includes(`"./${javaScriptFileOf(view.nameOf(file))}"`),
      ),
    );
    const ofPeers = view.ownEdges.filter(
      ({ packageName, cause }) => !cause && this.#consumerHas(packageName),
    );
    this.#importable = new Set([
      ...(isOpen ? view.ownFiles.keys() : offered),
      ...ofPeers.flatMap(typedTarget),
    ]);
  }

  /** Whether the module or namespace that declares it exports it, all the way up. */
  readonly isExported = (declared: Declared): boolean => {
    const { home } = declared;
    if (!home || this.#isGlobal(home)) return true;
    return this.#exportedBy(home.owner).has(declared) && this.isExported(home.owner);
  };

  /** What a consumer can spell as `root.A.B`, having imported `root`. */
  namesUnder(root: Declared): Set<Declared> {
    return new Set(reachableFrom([root], (owner) => this.#exportedBy(owner)).keys());
  }

  canName(declared: Declared, entry: EntryPoint): boolean {
    const { home, file } = declared;
    if (this.#isOfPeer(file)) return true;
    if (!home) return declared.name !== "*" || this.#importable.has(file);
    if (this.#isGlobal(home)) return true;
    if (!this.#exportedBy(home.owner).has(declared)) return false;
    if (this.canName(home.owner, entry)) return true;
    const exporters = this.#exporters(undefined).get(declared) ?? [];
    return exporters.includes(entry.file) || exporters.some((each) => this.#loadedBy(entry.file).has(each));
  }

  #consumerHas(name: string | undefined): boolean {
    const { subject, isAssumed } = this.#view.context;
    return (
      name !== undefined &&
      (isAssumed(name) || [name, packageTypedBy(name)].some((each) => isPeer(subject.manifest, each)))
    );
  }

  #isGlobal(block: ModuleBlock): boolean {
    return this.#view.graph.module(block.file).globals.includes(block);
  }

  readonly #peerFolders = remembered(() => {
    const { resolver } = this.#view.context;
    const files = [...this.#importable].filter((file) => !this.#view.ownFiles.has(file));
    return new Set(files.map((file) => resolver.packageOf(file)?.dir));
  });

  readonly #isOfPeer = remembered((file: string): boolean => {
    if (this.#view.ownFiles.has(file)) return false;
    const owner = this.#view.context.resolver.packageOf(file);
    return this.#consumerHas(owner?.manifest.name) || this.#peerFolders(undefined).has(owner?.dir);
  });

  readonly #exportedBy = remembered((owner: Declared): Set<Declared> => {
    const { graph } = this.#view;
    const assigned = owner.bodies.flatMap((body) =>
      body.assignment ? graph.follow(body.assignment, body) : [],
    );
    return new Set(
      [...assigned, ...[...graph.membersOf(owner).values()].flat()].map(({ declared }) => declared),
    );
  });

  readonly #exporters = remembered((): Map<Declared, string[]> => {
    const { graph } = this.#view;
    const exporters = new Map<Declared, string[]>();
    for (const file of this.#importable) {
      for (const { declared } of [
        ...graph.moduleValue(file),
        ...[...graph.exportsOf(file).values()].flat(),
      ]) {
        if (!exporters.get(declared)?.push(file)) exporters.set(declared, [file]);
      }
    }
    return exporters;
  });

  readonly #loadedBy = remembered((entry: string) =>
    reachableFrom([entry], (file) => (this.#view.ownFiles.has(file) ? this.#view.importsOf(file) : [])),
  );
}
