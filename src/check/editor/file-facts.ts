// Works out what a file is to a profile from the import graph. That is slow, but typing in the file cannot change it.
import { nodeRequest } from "../../compiler/build-time/programs.ts";
import { exclusionOf } from "../../compiler/profile-files.ts";
import type { FoldedSources } from "../../compiler/sources.ts";
import type { Settings } from "../../config/settings.ts";
import type { BuildFile } from "../../imports/build-file.ts";
import { Cycles } from "../../imports/cycles.ts";
import { remembered } from "../../source/remembered.ts";
import type { CompiledBuild } from "../compile.ts";
import { FileRoles, type ProjectImports } from "../file-roles.ts";
import { environmentLeak } from "../rules/environment-leak.ts";
import type { ProgramOutlines } from "./program-outlines.ts";

export interface FactSources {
  /** The checked one first. */
  profiles: readonly Settings[];
  imports: ProjectImports;
  outlines: ProgramOutlines;
  foldedFor(settings: Settings): FoldedSources;
}

/** They stay true until another file is edited, or this one's imports are. */
export class FileFacts {
  readonly #file: string;
  readonly #sources: FactSources;
  readonly #checked: Settings;
  #mayBeInCycle: boolean | undefined;

  constructor(file: string, sources: FactSources) {
    this.#file = file;
    this.#sources = sources;
    this.#checked = sources.profiles[0]!;
  }

  /** Whether a profile reports the file's errors. */
  readonly isCheckedBy = remembered((settings: Settings): boolean => {
    const { profiles, outlines } = this.#sources;
    const isListed = outlines.of(this.#checked).request.tsconfig.fileNames.includes(this.#file);
    if (isListed && !settings.profile.entry && !exclusionOf(settings)(this.#file)) return true;
    if (!outlines.of(settings).files.has(this.#file)) return false;
    const others = profiles.filter((each) => each !== settings).map(this.#rolesIn);
    return this.#loadedRolesIn(settings).checks(this.#file, others);
  });

  /** The files whose build-time code is checked in a Node program. None if the profile is Node already. */
  readonly buildTimeFiles = remembered<void, string[]>(() => {
    const { files, request, programFiles } = this.#sources.outlines.of(this.#checked);
    const callers = [...files].filter(this.#sources.foldedFor(this.#checked).hasBuildTimeCode);
    return callers.length > 0 && nodeRequest(request, programFiles) ? callers : [];
  });

  /** Whether only build-time code runs the file. */
  readonly isBuildTimeHelper = remembered<void, boolean>(
    () =>
      this.buildTimeFiles().length > 0 &&
      this.#loadedRolesIn(this.#checked).roleOf(this.#file) === "build-time",
  );

  /** Whether `check` blames this file for bringing in the globals of another environment. */
  readonly leaksEnvironment = remembered<void, boolean>(() => {
    const { outlines, imports, foldedFor } = this.#sources;
    const { files, programFiles, request, kindOfGlobal } = outlines.of(this.#checked);
    const folded = foldedFor(this.#checked);
    const build: CompiledBuild = {
      settings: this.#checked,
      tsconfig: request.tsconfig.path,
      folded,
      files,
      programFiles,
      syntaxErrors: [],
      typeErrors: [],
      kindOfGlobal,
      checks: (file) => files.has(file),
      runsAtBuildTime: () => false,
    };
    const leaks = environmentLeak.find({ builds: [build], imports, coverage: false });
    return leaks.some(({ file }) => file === folded.sources.nameOf(this.#file));
  });

  /** The listed files that no profile's entries lead to yet. They can be imported all the same. */
  readonly unreachedFiles = remembered<void, string[]>(() => {
    const { profiles, outlines, foldedFor } = this.#sources;
    const listed = this.#checked.profile.entry ? outlines.of(this.#checked).request.tsconfig.fileNames : [];
    const { sources } = foldedFor(this.#checked);
    return listed.filter(
      (file) => sources.isOwn(file) && !profiles.some((each) => outlines.of(each).files.has(file)),
    );
  });

  mayBeInCycle({ build: { modules } }: BuildFile): boolean {
    const cycles = new Cycles(modules);
    return (this.#mayBeInCycle ??= modules
      .ownTargets(this.#file)
      .some((target) => cycles.mayShareCycle(this.#file, target)));
  }

  readonly #rolesIn = remembered(
    (settings: Settings) => new FileRoles(this.#sources.imports, settings, this.#sources.foldedFor(settings)),
  );

  readonly #loadedRolesIn = remembered((settings: Settings): FileRoles => {
    this.#rolesIn(settings).expect([...this.#sources.outlines.of(settings).files]);
    return this.#rolesIn(settings);
  });
}
