// Follows imports through the project's files, without running them, to find what a use of one reads and changes.
import path from "node:path";
import { isScript, languageOf } from "../conditionals/languages.ts";
import {
  packageFolder,
  type BuildTimeResolver,
  type HostResolve,
} from "../resolution/build-time-resolver.ts";
import { TypefoldError } from "../source/errors.ts";
import { isInNodeModules } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import type { Footprint, ImportUse } from "./analysis/footprint.ts";
import { planFile } from "./analysis/helper.ts";
import { exportFootprint, startFootprint } from "./analysis/module-footprint.ts";
import type { PrecompilePlan } from "./analysis/plan.ts";
import { loadsOf } from "./analysis/suspects.ts";
import type { BuildContext } from "./context.ts";

/** A use of a package, whose code is not followed. */
export interface PackageUse extends Pick<ImportUse, "name" | "member"> {
  /** The installed folder, or the name of a module of Node's. */
  id: string;
  /** The file that the import leads to. */
  file: string | undefined;
  how: ImportUse["how"] | "loads";
}

/** Footprints added up over several modules. A variable is named "file#name". */
export class Effects {
  readonly reads: Set<string> = new Set();
  readonly changes: Set<string> = new Set();
  readonly calledForEffect: Set<string> = new Set();
  readonly run: Set<string> = new Set();
  readonly returns: Set<string> = new Set();
  readonly reassigned: Set<string> = new Set();
  readonly globalsRead: Set<string> = new Set();
  readonly globalsChanged: Set<string> = new Set();
  readonly packages: PackageUse[] = [];
  /** The project's files that were looked at. */
  readonly files: Set<string> = new Set();
  changesInstance = false;
  changesArguments = false;
  returnsArguments = false;
  /** Whether it leads to a file that cannot be read as a script. */
  isIncomplete = false;

  add(footprint: Footprint, file: string): void {
    for (const kind of ["reads", "changes", "calledForEffect", "run", "returns", "reassigned"] as const)
      for (const name of footprint[kind]) this[kind].add(`${file}#${name}`);
    for (const kind of ["globalsRead", "globalsChanged"] as const)
      for (const each of footprint[kind]) this[kind].add(each);
    this.changesInstance ||= footprint.changesInstance;
    this.returnsArguments ||= footprint.returnsArguments;
    this.changesArguments ||= footprint.changesArguments;
  }

  /** The variables that change, themselves or through their methods. */
  get changed(): string[] {
    return [...this.changes, ...(this.changesInstance ? this.run : [])];
  }
}

/** One search, which visits each use once. */
interface Walk {
  effects: Effects;
  host: HostResolve;
  seen: Set<string>;
}

export class ModuleEffects {
  readonly #context: BuildContext;
  readonly #resolver: BuildTimeResolver;
  readonly #located = new Map<
    string,
    Promise<{ file: string } | Pick<PackageUse, "id" | "file"> | undefined>
  >();
  readonly #ofUse = new Map<string, Promise<Effects>>();

  constructor(context: BuildContext, resolver: BuildTimeResolver) {
    this.#context = context;
    this.#resolver = resolver;
  }

  /** Undefined for a file that cannot be read. That fails its own transform. */
  readonly #planOf = remembered((file: string): PrecompilePlan | undefined => {
    try {
      return isScript(languageOf(file)) ? planFile(file, this.#context) : undefined;
    } catch (error) {
      if (!(error instanceof TypefoldError)) throw error;
      return undefined;
    }
  });

  readonly #exportFootprints = new Map<string, Footprint>();
  readonly #startOf = remembered((plan: PrecompilePlan) => startFootprint(plan));

  /** Undefined for what is not code, or is not found. */
  #locate(
    specifier: string,
    importer: string,
    host: HostResolve,
  ): Promise<{ file: string } | Pick<PackageUse, "id" | "file"> | undefined> {
    const key = `${path.dirname(importer)}\0${specifier}`;
    if (!this.#located.has(key)) {
      const located = this.#resolver.resolve(specifier, importer, "import", host).then((found) => {
        if ("builtin" in found)
          return { id: found.builtin.replace(/^node:|\/promises$/g, ""), file: undefined };
        if ("error" in found || found.query !== "") return undefined;
        const isInstalled = isInNodeModules(found.file) && !this.#context.includes(found.file);
        if (!isInstalled) return { file: found.file };
        return isScript(languageOf(found.file))
          ? { id: packageFolder(found.file)!, file: found.file }
          : undefined;
      });
      this.#located.set(key, located);
    }
    return this.#located.get(key)!;
  }

  async #add(footprint: Footprint, file: string, walk: Walk): Promise<void> {
    walk.effects.add(footprint, file);
    await Promise.all(footprint.imports.map((use) => this.#follow(use, file, walk)));
  }

  async #follow(use: ImportUse, importer: string, walk: Walk): Promise<void> {
    const { effects, host, seen } = walk;
    const place = await this.#locate(use.specifier, importer, host);
    if (!place) return;
    if ("id" in place) return void effects.packages.push({ ...use, ...place });
    const { file } = place;
    const taken = use.name === "*" && use.member ? { how: use.how, name: use.member } : use;
    const key = [file, taken.name, use.member, use.how].join("\0");
    if (seen.size === seen.add(key).size) return;
    effects.files.add(file);
    const plan = this.#planOf(file);
    if (plan && !this.#exportFootprints.has(key))
      this.#exportFootprints.set(key, exportFootprint(plan, taken));
    if (plan) return this.#add(this.#exportFootprints.get(key)!, file, walk);
    // JSON is one object.
    effects.reads.add(`${file}#default`);
    if (use.how === "changes") effects.changes.add(`${file}#default`);
    effects.isIncomplete ||= isScript(languageOf(file));
  }

  /** `footprint` is of code in `file`. */
  async of(footprint: Footprint, file: string, host: HostResolve): Promise<Effects> {
    const walk = { effects: new Effects(), host, seen: new Set<string>() };
    await this.#add(footprint, file, walk);
    return walk.effects;
  }

  ofUses(uses: readonly ImportUse[], importer: string, host: HostResolve): Promise<Effects> {
    const key = path.dirname(importer) + JSON.stringify(uses);
    if (!this.#ofUse.has(key)) {
      const walk = { effects: new Effects(), host, seen: new Set<string>() };
      this.#ofUse.set(
        key,
        Promise.all(uses.map((use) => this.#follow(use, importer, walk))).then(() => walk.effects),
      );
    }
    return this.#ofUse.get(key)!;
  }

  /** What a helper's own statements do, apart from the modules that it loads. */
  async ofStart(file: string, host: HostResolve): Promise<Effects> {
    const plan = this.#planOf(file);
    const effects = plan ? await this.of(this.#startOf(plan), file, host) : new Effects();
    for (const { specifier, isBare } of plan ? loadsOf(plan.script) : []) {
      const place = isBare ? await this.#locate(specifier, file, host) : undefined;
      if (place && "id" in place) effects.packages.push({ ...place, name: "*", how: "loads" });
    }
    return effects;
  }

  /**
   * What loading a module does, apart from the files that are `loaded` anyway. Below a bare import, all
   * modules count. Below another, only bare imports and re-exports do, or a whole application would be read.
   */
  async ofLoad(
    load: { specifier: string; isBare: boolean },
    importer: string,
    host: HostResolve,
    loaded: ReadonlySet<string>,
  ): Promise<Effects> {
    const walk = { effects: new Effects(), host, seen: new Set([importer]) };
    const visit = async (
      specifier: string,
      from: string,
      isBare: boolean,
      isBelowBare: boolean,
    ): Promise<void> => {
      const place = await this.#locate(specifier, from, host);
      if (!place || loaded.has(place.file ?? "") || walk.seen.size === walk.seen.add(place.file ?? "").size)
        return;
      if ("id" in place)
        return void (isBare && walk.effects.packages.push({ ...place, name: "*", how: "loads" }));
      const plan = this.#planOf(place.file);
      if (!plan) return;
      walk.effects.files.add(place.file);
      const next = loadsOf(plan.script).filter((each) => isBelowBare || each.isBare || each.isPassedOn);
      await Promise.all([
        this.#add(this.#startOf(plan), place.file, walk),
        ...next.map((each) => visit(each.specifier, place.file, each.isBare, isBelowBare || each.isBare)),
      ]);
    };
    await visit(load.specifier, importer, load.isBare, load.isBare);
    return walk.effects;
  }
}
