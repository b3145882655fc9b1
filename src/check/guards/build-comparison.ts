// Compares the builds of a project, to tell which of them answers for a piece of code.
import { remembered } from "../../source/remembered.ts";
import { isActive, type Build } from "../build.ts";
import { Liveness, type Assumption } from "./liveness.ts";
import { mayReadSymbols, namesMaybeTested } from "./mentions.ts";
import { GuardModules } from "./modules.ts";
import type { Scripts } from "./scripts.ts";

export class BuildComparison {
  readonly builds: readonly Build[];
  readonly modulesOf: (build: Build) => GuardModules;
  readonly #livenesses = remembered((_build: Build) => new Map<string, Liveness>());
  readonly #mentionsIn = remembered((code: string) => ({
    readsSymbols: mayReadSymbols(code),
    names: [...new Set(namesMaybeTested(code))],
  }));

  constructor(builds: readonly Build[], scripts: Scripts) {
    this.builds = builds;
    this.modulesOf = remembered((build: Build) => new GuardModules(build, scripts));
  }

  /** Whether any build declares a global. */
  readonly isDeclared = (name: string): boolean =>
    this.builds.some((build) => (build.kindOfGlobal(name) ?? "undefined") !== "undefined");

  /** The builds of the same tsconfig in the other profiles. */
  readonly peersOf = remembered((build: Build): Build[] =>
    this.builds.filter((other) => other !== build && other.tsconfig === build.tsconfig),
  );

  livenessOf(build: Build, assumption: Assumption = {}): Liveness {
    const [known, key] = [this.#livenesses(build), `${assumption.knows ?? "build"} ${assumption.absent}`];
    if (!known.has(key))
      known.set(key, new Liveness(build, this.modulesOf(build), this.isDeclared, assumption));
    return known.get(key)!;
  }

  /** Whether a file's own text may ask something that the builds answer differently. It parses nothing. */
  mayHaveGuard(build: Build, file: string): boolean {
    const { code } = build.folded.get(file)!;
    const { readsSymbols, names } = this.#mentionsIn(code);
    const kindIn = (each: Build, name: string): string | undefined =>
      each.settings.profile.optionalGlobals?.includes(name) ? "unknown" : each.kindOfGlobal(name);
    const differs = (name: string): boolean =>
      this.peersOf(build).some((other) => kindIn(other, name) !== kindIn(build, name)) && code.includes(name);
    return readsSymbols || names.some(differs);
  }

  /** The other builds that check the text at an offset. */
  othersAt(build: Build, file: string, offset: number): Build[] {
    return this.peersOf(build).filter((other) => other.checks(file) && isActive(other, file, offset));
  }

  /**
   * Dead here, and live in a build that checks it. Code that is dead everywhere is still checked, and the
   * guards inside it still count: it is left to a build in which only some of the same guards fail.
   */
  isCheckedElsewhere(build: Build, file: string, offset: number): boolean {
    const others = this.othersAt(build, file, offset);
    if (others.length === 0) return false;
    const here = this.livenessOf(build).deadAround(file, offset);
    const isLessDead = (other: Build): boolean => {
      const there = this.livenessOf(other).deadAround(file, offset);
      return there.size < here.size && [...there].every((range) => here.has(range));
    };
    return here.size > 0 && others.some(isLessDead);
  }

  /** Whether a build answers for the code at an offset, and can reach it while the global `absent` is missing. */
  isReachedWithout(build: Build, absent: string, file: string, offset: number): boolean {
    if (build.runsAtBuildTime?.(file, offset) || this.isCheckedElsewhere(build, file, offset)) return false;
    // In code that is dead everywhere, only a guard on the name itself counts.
    const knows = this.livenessOf(build).isDead(file, offset) ? "nothing" : "build";
    return !this.livenessOf(build, { absent, knows }).isDead(file, offset);
  }
}
