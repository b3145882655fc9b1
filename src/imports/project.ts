// The builds that the import rules look at. Nothing is read or parsed until a rule asks for it.
import { exclusionOf } from "../compiler/profile-files.ts";
import { FoldedSources } from "../compiler/sources.ts";
import { isMisfolded } from "../conditionals/directives/fold.ts";
import type { Settings } from "../config/settings.ts";
import { ExportIndex } from "../modules/export-index.ts";
import { ImportResolvers } from "../resolution/import-resolvers.ts";
import { ModuleCache } from "../modules/module-cache.ts";
import { ProjectModules } from "../modules/project-modules.ts";
import { remembered } from "../source/remembered.ts";
import { BuildFile, type BuildScope, type CompilerError } from "./build-file.ts";

export interface BuildErrors {
  errors: readonly (CompilerError & { file: string })[];
  /** The errors that guards excuse. */
  excused?: readonly { file: string; offset: number }[];
}

/** One profile of one tsconfig. Paths are absolute, with forward slashes. */
export interface ImportBuild extends Partial<BuildErrors> {
  settings: Settings;
  tsconfig: string;
  folded: FoldedSources;
  /** The user's scripts that it checks. */
  files: ReadonlySet<string>;
  /** Every file that the compiler loaded. */
  programFiles: readonly string[];
}

export interface ImportRequest {
  builds: readonly ImportBuild[];
  /** The profiles that are not reported on. A fix must suit them too. */
  others?: readonly Settings[] | undefined;
  resolvers?: ImportResolvers;
  /** The files of a build's tsconfig that no profile's `entry` reaches. A missing import may be all that keeps one out. */
  unreachedFiles?: (build: ImportBuild) => readonly string[];
}

/** Caches that stay valid until a tsconfig, a manifest or the list of files changes. */
export class ImportMemory {
  readonly cache: ModuleCache;
  readonly resolvers: ImportResolvers;

  constructor(
    typescriptVersion: string | undefined,
    cache = new ModuleCache(),
    resolvers = new ImportResolvers(typescriptVersion),
  ) {
    this.cache = cache;
    this.resolvers = resolvers;
  }
}

function byFile<Item extends { file: string }>(items: readonly Item[]): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    if (!groups.has(item.file)) groups.set(item.file, []);
    groups.get(item.file)!.push(item);
  }
  return groups;
}

const errorsByFile = ({
  errors = [],
  excused = [],
}: Partial<BuildErrors>): Pick<BuildScope, "errors" | "excused"> => ({
  errors: byFile(errors),
  excused: byFile(excused),
});

/** A profile that was not compiled is assumed to have the files of one that was, less its exclusions. */
function uncompiled(model: ImportBuild, settings: Settings): ImportBuild {
  const isExcluded = exclusionOf(settings);
  return {
    ...model,
    settings,
    folded: new FoldedSources(model.folded.sources, settings.symbols),
    files: settings.profile.exclude
      ? new Set([...model.files].filter((file) => !isExcluded(file)))
      : model.files,
    errors: [],
    excused: [],
  };
}

export class ImportProject {
  readonly #memory: ImportMemory;
  readonly #builds: readonly ImportBuild[];
  readonly #unreachedFiles: (build: ImportBuild) => readonly string[];
  readonly #reported: readonly ImportBuild[];

  constructor(
    { builds, others = [], resolvers, unreachedFiles = () => [] }: ImportRequest,
    memory = new ImportMemory(undefined, undefined, resolvers),
  ) {
    const models = new Map(builds.map((build) => [build.tsconfig, build])).values();
    this.#memory = memory;
    this.#unreachedFiles = unreachedFiles;
    this.#reported = builds;
    this.#builds = [
      ...builds,
      ...[...models].flatMap((model) => others.map((each) => uncompiled(model, each))),
    ];
  }

  /** Replaces the errors of the request's builds, in their order. */
  setErrors(errors: readonly BuildErrors[]): void {
    for (const [index, build] of this.#reported.entries())
      Object.assign(this.#scopeOf(build), errorsByFile(errors[index]!));
  }

  /** A file as each build that holds it sees it. Builds in which its directives have errors are left out. */
  versionsOf(file: string): BuildFile[] {
    return this.#builds.flatMap((build) => {
      const folded = build.files.has(file) ? build.folded.get(file) : undefined;
      return folded && !isMisfolded(folded) ? new BuildFile(file, folded, this.#scopeOf(build)) : [];
    });
  }

  /** Its own files, and those of the projects that it refers to. */
  #importable(build: ImportBuild): ReadonlySet<string> {
    const { references } = this.#memory.resolvers.get(
      build.tsconfig,
      build.settings.profile.conditions,
    ).settings;
    const referenced = this.#builds.filter(
      ({ settings, tsconfig }) => settings === build.settings && references.includes(tsconfig),
    );
    // An editor comes here at every keystroke.
    if (referenced.length === 0 && this.#unreachedFiles(build).length === 0) return build.files;
    return new Set([build, ...referenced].flatMap((each) => [...each.files, ...this.#unreachedFiles(each)]));
  }

  readonly #scopeOf = remembered((build: ImportBuild): BuildScope => {
    const { folded, programFiles, settings } = build;
    const modules = new ProjectModules({
      resolver: this.#memory.resolvers.get(build.tsconfig, build.settings.profile.conditions),
      cache: this.#memory.cache,
      files: this.#importable(build),
      programFiles,
      read: (file) => folded.get(file)?.code,
    });
    return {
      profile: settings.profileName,
      isReported: this.#reported.includes(build),
      folded,
      modules,
      index: new ExportIndex(modules),
      ...errorsByFile(build),
    };
  });
}
