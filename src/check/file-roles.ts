// Decides what each file is to a profile: code that ships, a helper of build-time code, or only a source of types.
// It is synchronous and needs no compiler.
import { setImmediate } from "node:timers/promises";
import type { Tsconfig } from "../compiler/compiler.ts";
import { exclusionOf, globalDeclarationsOf, startFilesOf } from "../compiler/profile-files.ts";
import type { FoldedSources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import type { ImportResolver } from "../resolution/import-resolver.ts";
import { ImportResolvers } from "../resolution/import-resolvers.ts";
import { remembered } from "../source/remembered.ts";
import { ImportScans, ProfileImportGraph } from "./import-graph.ts";

export type FileRole = "shipped" | "build-time" | "types";

/** What the profiles of one check share. */
export class ProjectImports {
  readonly tsconfigs: readonly Tsconfig[];
  readonly scans = new ImportScans();
  readonly resolvers: ImportResolvers;
  readonly #owners: ReadonlyMap<string, string>;

  constructor(tsconfigs: readonly Tsconfig[], typescriptVersion?: string) {
    this.tsconfigs = tsconfigs;
    this.resolvers = new ImportResolvers(typescriptVersion);
    this.#owners = new Map(
      tsconfigs.flatMap(({ path, fileNames }) => [path, ...fileNames].map((file) => [file, path])),
    );
  }

  resolverFor(file: string, { profile: { conditions } }: Settings): ImportResolver {
    const tsconfig =
      this.#owners.get(file) ?? this.tsconfigs.find(({ fileNames }) => fileNames.length > 0)?.path;
    return this.resolvers.get(tsconfig, conditions);
  }
}

/** Work that can pause between files. It names a file that it is about to strip. */
type Steps<Result> = Generator<string | undefined, Result>;

interface Roles {
  shipped: Set<string>;
  helpers: Set<string>;
}

type Step<Answer> = (file: string, found: ReadonlySet<string>) => Answer;

/** `next` is asked about the files with the lowest `rank` first. A rank may grow as more files are found. */
function* reachedFrom(
  starts: Iterable<string>,
  next: Step<Steps<string[]>>,
  rank: Step<number> = () => 0,
): Steps<Set<string>> {
  const found = new Set(starts);
  const waiting: string[][] = [[...found]];
  for (let lowest; (lowest = waiting.findIndex((files) => files?.length)) >= 0;) {
    const file = waiting[lowest]!.pop()!;
    const current = rank(file, found);
    if (current > lowest) {
      (waiting[current] ??= []).push(file);
      continue;
    }
    for (const target of yield* next(file, found)) {
      if (!found.has(target)) waiting[0]!.push(target);
      found.add(target);
    }
  }
  return found;
}

export class FileRoles {
  readonly #project: ProjectImports;
  readonly #settings: Settings;
  readonly #folded: FoldedSources;
  #loaded: readonly string[] = [];
  readonly #graph: ProfileImportGraph;
  readonly #isExcluded: (file: string) => boolean;
  #hasBuildTimeCode: boolean | undefined;
  #roles: Roles | undefined;

  constructor(project: ProjectImports, settings: Settings, folded: FoldedSources) {
    this.#project = project;
    this.#settings = settings;
    this.#folded = folded;
    this.#graph = new ProfileImportGraph(
      folded,
      (file) => project.resolverFor(file, settings),
      project.scans,
    );
    this.#isExcluded = exclusionOf(settings);
  }

  /** Takes the user's files that the compiler loaded. One that it reached in a way that the graph lacks counts as shipped. */
  expect(loaded: readonly string[]): void {
    this.#loaded = loaded;
    this.#roles = this.#hasBuildTimeCode = undefined;
  }

  /** Does the work of `roleOf` ahead of time, with pauses in which a compiler in another process is served. */
  async prepare(): Promise<void> {
    for (const file of this.#assign())
      await (file === undefined ? setImmediate() : this.#graph.prepareRunTimeImportsOf(file));
  }

  roleOf(file: string): FileRole {
    if (!this.#roles) for (const steps = this.#assign(); !steps.next().done;);
    const { shipped, helpers } = this.#roles!;
    return shipped.has(file) ? "shipped" : helpers.has(file) ? "build-time" : "types";
  }

  /**
   * Whether the profile reports the errors in a file that it loads. One that gives it only types is left out if
   * it is excluded, or if one of `others` runs it. A file that no profile runs is checked wherever it is used.
   */
  checks(file: string, others: readonly FileRoles[]): boolean {
    const isExcluded = this.#isExcluded(file);
    if (!isExcluded && !this.#settings.profile.entry) return true;
    if (this.roleOf(file) !== "types") return true;
    return (
      !isExcluded && (this.#declaresGlobals(file) || others.every((other) => other.roleOf(file) === "types"))
    );
  }

  /** Whether the code at an offset runs only at build time. Call `expect` first. */
  isBuildTime(file: string, offset: number): boolean {
    if (!(this.#hasBuildTimeCode ??= this.#loaded.some(this.#folded.hasBuildTimeCode))) return false;
    const ranges = this.#folded.hasBuildTimeCode(file) ? this.#folded.buildTimeCodeOf(file)!.ranges : [];
    return (
      ranges.some(({ start, end }) => start <= offset && offset < end) || this.roleOf(file) === "build-time"
    );
  }

  *#assign(): Steps<void> {
    this.#roles ??= yield* this.#findRoles();
  }

  #declaresGlobals(file: string): boolean {
    return this.#project.tsconfigs.some((tsconfig) => this.#globalsOf(tsconfig).includes(file));
  }

  readonly #globalsOf = remembered((tsconfig: Tsconfig) =>
    globalDeclarationsOf(tsconfig, this.#settings, this.#folded),
  );

  *#findRoles(): Steps<Roles> {
    const [project, settings, folded, graph] = [this.#project, this.#settings, this.#folded, this.#graph];
    // Stripping types is the costly step. It is needed only where it can add a file, so the files that
    // promise the most for their size go first.
    const unfound: Step<number> = (file, found) =>
      graph.possibleImportsOf(file).filter((target) => !found.has(target)).length;
    const byCost: Step<number> = (file, found) => {
      const gain = unfound(file, found);
      return gain && Math.floor(Math.log2(1 + graph.costOfStripping(file) / gain ** 2));
    };
    function* runsNext(file: string, found: ReadonlySet<string>): Steps<string[]> {
      if (unfound(file, found) === 0) return [];
      yield file;
      return graph.runTimeImportsOf(file);
    }

    const starts = project.tsconfigs.flatMap((tsconfig) => startFilesOf(tsconfig, settings));
    const globals = settings.profile.entry ? project.tsconfigs.flatMap(this.#globalsOf) : [];
    const explained = new Set([...starts, ...globals]);
    for (const file of explained) {
      for (const target of graph.importsOf(file)) explained.add(target);
      yield;
    }
    starts.push(...this.#loaded.filter((file) => !explained.has(file)));

    const shipped = yield* reachedFrom(starts, runsNext, byCost);
    const helpers = yield* reachedFrom(
      [...shipped].flatMap((file) => graph.buildTimeImportsOf(file)),
      function* (file, found) {
        return [...(yield* runsNext(file, found)), ...graph.buildTimeImportsOf(file)];
      },
    );
    if (helpers.size === 0 || settings.profile.entry) return { shipped, helpers };
    // Without `entry` every file is a start. A helper then ships only if some other file imports it.
    const others = starts.filter((file) => !helpers.has(file) || folded.hasBuildTimeCode(file));
    return { shipped: yield* reachedFrom(others, runsNext, byCost), helpers };
  }
}
