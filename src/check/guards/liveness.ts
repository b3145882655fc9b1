// Which code can run in one build.
import type { GlobalKind } from "../../compiler/compiler.ts";
import type { Conditions, Oracle } from "../../conditionals/flags/conditions.ts";
import {
  deadFallbacks,
  flagConditions,
  resolveFlags,
  type FlagResults,
} from "../../conditionals/flags/flags.ts";
import type { Range } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import type { Build } from "../build.ts";
import { deadRanges } from "./dead-code.ts";
import { definitionOf, type GuardModules } from "./definitions.ts";
import { typeofOracle } from "./typeof-answers.ts";

export interface Assumption {
  /** A global to take as missing. */
  absent?: string;
  /** Knows nothing else: neither the build's flags nor its other globals. */
  only?: boolean;
}

/** How many files and functions one answer may pass through. */
const DEEPEST = 50;

export class Liveness {
  readonly #build: Build;
  readonly #modules: GuardModules;
  /** Whether any build declares a global. */
  readonly #isDeclared: (name: string) => boolean;
  readonly #assumption: Assumption;
  #depth = 0;

  constructor(
    build: Build,
    modules: GuardModules,
    isDeclared: (name: string) => boolean,
    assumption: Assumption = {},
  ) {
    this.#build = build;
    this.#modules = modules;
    this.#isDeclared = isDeclared;
    this.#assumption = assumption;
  }

  isDead(file: string, offset: number): boolean {
    return this.deadAround(file, offset).size > 0;
  }

  /** The dead ranges that hold an offset, in a form that compares between builds. */
  deadAround(file: string, offset: number): Set<string> {
    const around = this.#deadIn(file).filter(({ start, end }) => start <= offset && offset < end);
    return new Set(around.map(({ start, end }) => `${start}-${end}`));
  }

  readonly #deadIn = remembered((file: string): Range[] => {
    const script = this.#modules.scriptOf(file);
    if (!script) return [];
    const ranges = deadRanges(script.program, script.scopes, this.#conditionsIn(file));
    return [...ranges, ...deadFallbacks(this.#flagsIn(file))];
  });

  readonly #flagsIn = remembered((file: string): FlagResults => {
    if (this.#assumption.only) return new Map();
    const { markers, scopes } = this.#modules.scriptOf(file)!;
    return resolveFlags(markers, scopes, this.#build.folded.get(file)!.symbolsAt);
  });

  readonly #conditionsIn = remembered((file: string): Conditions => {
    const { scopes } = this.#modules.scriptOf(file)!;
    const environment = { kindOf: this.#kindOf, absent: this.#assumption.absent };
    const ofGlobals = typeofOracle(scopes, environment, () => this.#conditionsIn(file));
    const oracle: Oracle = (node) => ofGlobals(node) ?? this.#elsewhere(file, node);
    return flagConditions(this.#flagsIn(file), scopes, oracle);
  });

  readonly #kindOf = (name: string): GlobalKind => {
    const kind = this.#assumption.only ? undefined : this.#build.kindOfGlobal(name);
    // A name that no build declares is not part of any environment, so nothing is known of it.
    if (kind === "undefined") return this.#isDeclared(name) ? kind : "unknown";
    return kind === undefined || this.#build.settings.profile.optionalGlobals?.includes(name)
      ? "unknown"
      : kind;
  };

  #elsewhere(file: string, node: Parameters<Oracle>[0]): ReturnType<Oracle> {
    const definition = this.#depth < DEEPEST ? definitionOf({ file, node }, this.#modules) : undefined;
    if (!definition) return undefined;
    this.#depth++;
    const known = this.#conditionsIn(definition.file).valueOf(definition.node);
    this.#depth--;
    // An object can still be changed.
    return known?.decided && (typeof known.value !== "object" || known.value === null) ? known : undefined;
  }
}
