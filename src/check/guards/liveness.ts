// Tells which code can run in one build.
import type { GlobalKind } from "../../compiler/compiler.ts";
import { deadFallbacks, resolveFlags, type FlagResults } from "../../conditionals/flags/flags.ts";
import type { Range } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import type { Node } from "../../source/syntax.ts";
import type { Build } from "../build.ts";
import { deadRanges } from "./dead-code.ts";
import { definitionOf, type Definition } from "./definitions.ts";
import { Environment } from "./environment.ts";
import { GuardConditions, type GuardContext } from "./guard-conditions.ts";
import { ENVIRONMENT_GLOBALS } from "./mentions.ts";
import type { GuardModules } from "./modules.ts";

export interface Assumption {
  /** A global to take as missing. */
  absent?: string;
  /**
   * What else is known. "build" is everything, and the default. "environment" is only which environment
   * this is: no symbol, and no global that another version of that environment may lack.
   */
  knows?: "build" | "environment" | "nothing";
}

/** How many files and functions one answer may pass through. */
const DEEPEST = 50;

/** A profile that does not declare one of these is not that runtime. */
const OTHER_RUNTIMES = ["Deno", "Bun"];

export class Liveness {
  readonly #build: Build;
  readonly #modules: GuardModules;
  /** Whether any build declares a global. */
  readonly #isDeclared: (name: string) => boolean;
  readonly #absent: string | undefined;
  readonly #knows: NonNullable<Assumption["knows"]>;

  constructor(
    build: Build,
    modules: GuardModules,
    isDeclared: (name: string) => boolean,
    { absent, knows = "build" }: Assumption = {},
  ) {
    this.#build = build;
    this.#modules = modules;
    this.#isDeclared = isDeclared;
    this.#absent = absent;
    this.#knows = knows;
  }

  isDead(file: string, offset: number): boolean {
    return this.deadAround(file, offset).size > 0;
  }

  /** The dead ranges that hold an offset, in a form that compares between builds. */
  deadAround(file: string, offset: number): Set<string> {
    const around = this.deadIn(file).filter(({ start, end }) => start <= offset && offset < end);
    return new Set(around.map(({ start, end }) => `${start}-${end}`));
  }

  readonly deadIn = remembered((file: string): Range[] => {
    if (!this.#modules.isOwn(file)) return [];
    const ranges = deadRanges(this.#modules.scriptOf(file)!, this.#newEvaluation()(file));
    return [...ranges, ...deadFallbacks(this.#flagsIn(file))];
  });

  readonly #flagsIn = remembered((file: string): FlagResults => {
    const folded = this.#build.folded.get(file);
    if (this.#knows !== "build" || !folded) return new Map();
    const { markers, scopes } = this.#modules.scriptOf(file)!;
    return resolveFlags(markers, scopes, folded.symbolsAt);
  });

  readonly #definitionsIn = remembered((file: string) =>
    remembered((node: Node) => definitionOf(file, node, this.#modules)),
  );

  /**
   * Gives the conditions of each file. Where a cycle or a limit cuts a chain short, what is remembered depends on
   * the first question. So each file gets an evaluation of its own, and the order of the files cannot matter.
   */
  #newEvaluation(): (file: string) => GuardConditions {
    let depth = 0;
    const ask: GuardContext["ask"] = (file, question) => {
      if (depth >= DEEPEST) return undefined;
      depth++;
      const answer = question(conditionsIn(file));
      depth--;
      return answer;
    };
    const conditionsIn = remembered((file: string): GuardConditions => {
      const { scopes } = this.#modules.scriptOf(file)!;
      const { values } = this.#build.settings.symbols;
      return new GuardConditions({
        scopes,
        flags: this.#flagsIn(file),
        environment: new Environment(scopes, {
          kindOf: this.#kindOf,
          absent: this.#absent,
          symbol: (name) => (this.#knows === "build" ? values.get(name) : undefined),
        }),
        definitionOf: this.#definitionsIn(file),
        ask,
        dependsOnBuild: this.#dependsOnBuild,
      });
    });
    return conditionsIn;
  }

  readonly #kindOf = (name: string): GlobalKind => {
    const kind = this.#knows === "nothing" ? undefined : this.#build.kindOfGlobal(name);
    // A name that no build declares is not part of any environment, so nothing is known of it.
    if (kind === "undefined")
      return this.#isDeclared(name) || OTHER_RUNTIMES.includes(name) ? kind : "unknown";
    const isOptional =
      this.#build.settings.profile.optionalGlobals?.includes(name) ||
      (this.#knows === "environment" && !ENVIRONMENT_GLOBALS.includes(name));
    return kind === undefined || isOptional ? "unknown" : kind;
  };

  /** Directives choose among the user's constants, and export conditions among a package's. */
  readonly #dependsOnBuild = ({ file, node }: Definition): boolean => {
    const branches = this.#build.folded.get(file)?.branches;
    const isChosen = branches?.some(({ start, end }) => start <= node.start && node.start < end) ?? true;
    return this.#knows === "build" && isChosen;
  };
}
