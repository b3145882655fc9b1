// Decides whether an error counts when it arises only because a build lacks what another build declares.
import type { RuleLevel } from "../../config/options.ts";
import type { Settings } from "../../config/settings.ts";
import type { Range } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import { withWrappers, type Node } from "../../source/syntax.ts";
import { environmentOf, type Build } from "../build.ts";
import type { BuildComparison } from "./build-comparison.ts";
import {
  mayBeOnlyAboutTypes,
  MISMATCH,
  MISSING_NAME,
  MISSING_PROPERTY,
  UNUSED_EXPECT_ERROR,
  type CompilerTypeError,
} from "./error-kinds.ts";
import { ForeignTypes, type ProfileFile } from "./foreign-types.ts";
import { isTypeofOperand } from "./global-access.ts";
import { followsTestOfMember, isTestedMember } from "./member-tests.ts";
import { isInType, nodeAt } from "./places.ts";
import { isCaught, propertyReadAt, UndefinedFlow } from "./probes.ts";

/** The compiler's errors in one file, before any filtering. Undefined where they are not known, which excuses nothing. */
export interface OtherErrors {
  errorsIn(build: Build, file: string): readonly CompilerTypeError[] | undefined;
  /** In the program that `combinedSettings` describes for this build. */
  combinedErrorsIn(build: Build, file: string): readonly CompilerTypeError[] | undefined;
}

const lacksErrorAt = (errors: readonly CompilerTypeError[] | undefined, offset: number): boolean =>
  errors !== undefined && !errors.some((error) => error.offset === offset);

/** An `import()` fails later, so a `try` catches that only with `await`. */
const isAwaited = (node: Node): boolean => withWrappers(node).parent?.type === "AwaitExpression";

/**
 * The types of objects that cannot exist without a global. Where that is missing, they are declared only by
 * an augmentation such as `interface Window { app: App }`, or as the empty interfaces that React's types have.
 */
const STAND_INS: readonly [global: string, types: RegExp][] = [
  [
    "document",
    /^(?:Window|Document(?:Fragment)?|(?:(?:HTML|SVG)\w*)?Element|Text|(?:Mouse|Keyboard|Pointer|Touch|Focus|Drag|Wheel|Input)Event)$/,
  ],
  ["process", /^Process(?:Env)?$/],
];

export class EnvironmentErrors {
  readonly #comparison: BuildComparison;
  readonly #errors: OtherErrors;

  constructor(comparison: BuildComparison, errors: OtherErrors) {
    this.#comparison = comparison;
    this.#errors = errors;
  }

  levelOf(build: Build, error: CompilerTypeError): RuleLevel {
    const { code, file, offset } = error;
    if (this.#isSameInEveryBuild(build, error)) return "error";
    const node = this.#nodeOf(build, error);
    const isErased = isInType(node) || this.#comparison.modulesOf(build).isElided(file, node.parent);
    const level = isErased ? this.#levelInType(build, error, node) : "error";
    if (level === "off" || this.#comparison.isCheckedElsewhere(build, file, offset)) return "off";
    if (code === UNUSED_EXPECT_ERROR && this.#isCommentNeededElsewhere(build, error)) return "off";
    if (isErased) return level;
    if (
      node.parent?.type === "ImportExpression" &&
      this.#cannotFail(build, error, node) &&
      isAwaited(node.parent)
    )
      return this.#isGoneWhenCombined(build, error) ? "off" : "error";
    if (MISSING_NAME.has(code)) return this.#isHarmlessName(build, error, node) ? "off" : "error";
    if (MISSING_PROPERTY.has(code) && this.#isHarmlessProperty(build, error, node)) return "off";
    const isOnlyAboutTypes =
      mayBeOnlyAboutTypes(error, (type) => this.#isIncomplete(build, type)) ||
      (MISMATCH.includes(code) && this.#foreignTypesIn(build.settings).isBehindAssignment(error));
    const lowest = isOnlyAboutTypes ? "off" : this.#levelOfMember(build, error, node);
    return lowest !== "error" && this.#isGoneWhenCombined(build, error) ? lowest : "error";
  }

  /** The errors that the real types of guarded values give, in code that no build with those types runs. */
  hiddenByAny(build: Build, file: string): CompilerTypeError[] {
    const comparison = this.#comparison;
    const differing = comparison
      .peersOf(build)
      .filter((other) => environmentOf(other) !== environmentOf(build));
    const skipped = differing.flatMap((other) => this.#skippedBy(other, file));
    if (skipped.length === 0) return [];
    const foreign = this.#foreignTypesIn(build.settings);
    const isLive = (offset: number): boolean => !comparison.livenessOf(build).isDead(file, offset);
    if (!foreign.affectedFiles().has(file) || !foreign.mayBeBehindErrorIn(file, skipped, isLive)) return [];
    const isFoundBy = (other: Build, { offset }: CompilerTypeError): boolean =>
      !lacksErrorAt(this.#errors.errorsIn(other, file), offset) &&
      !comparison.livenessOf(other).isDead(file, offset);
    return (this.#errors.combinedErrorsIn(build, file) ?? []).filter(
      (error) =>
        error.code !== UNUSED_EXPECT_ERROR &&
        lacksErrorAt(this.#errors.errorsIn(build, file), error.offset) &&
        isLive(error.offset) &&
        !comparison.othersAt(build, file, error.offset).some((other) => isFoundBy(other, error)) &&
        foreign.isBehind(error),
    );
  }

  /** Spares parsing a file for an error that plain `tsc` would give too. */
  #isSameInEveryBuild(build: Build, { file, offset, code }: CompilerTypeError): boolean {
    const peers = this.#comparison.peersOf(build);
    if (peers.length === 0) return true;
    const hasIt = (other: Build): boolean =>
      this.#errors.errorsIn(other, file)?.some((error) => error.offset === offset && error.code === code) ??
      false;
    return (
      peers.every((other) => environmentOf(other) === environmentOf(build)) &&
      !this.#comparison.mayHaveGuard(build, file) &&
      this.#comparison.othersAt(build, file, offset).every(hasIt)
    );
  }

  /**
   * The parts of a file that a build does not run. Guards are looked for only in a file where some build has an
   * error outside types, as a guarded use gives.
   */
  #skippedBy(build: Build, file: string): Range[] {
    if (!build.checks(file)) return [{ start: 0, end: Infinity }];
    const inactive = build.folded.get(file)?.branches.filter(({ active }) => !active) ?? [];
    const mayBeGuarded = [build, ...this.#comparison.peersOf(build)].some(
      (each) =>
        each.checks(file) &&
        this.#errors.errorsIn(each, file)?.some((error) => !isInType(this.#nodeOf(each, error))),
    );
    return mayBeGuarded || inactive.length > 0
      ? [...inactive, ...this.#comparison.livenessOf(build).deadIn(file)]
      : [];
  }

  #nodeOf(build: Build, { file, offset }: CompilerTypeError): Node {
    return nodeAt(this.#comparison.modulesOf(build).scriptOf(file)!.program, offset);
  }

  readonly #foreignTypesIn = remembered((settings: Settings) => {
    const projects = this.#comparison.builds.filter((each) => each.settings === settings);
    const fileAt = remembered((file: string): ProfileFile => {
      const owners = projects.filter((each) => each.checks(file));
      return {
        modules: this.#comparison.modulesOf(owners[0] ?? projects[0]!),
        errors: () => owners.flatMap((each) => this.#errors.errorsIn(each, file) ?? []),
      };
    });
    return new ForeignTypes(new Set(projects.flatMap(({ files = [] }) => [...files])), fileAt);
  });

  /** Whether a build has only part of a type: it extends a missing one, or only stands in for one. */
  #isIncomplete(build: Build, type: string): boolean {
    const isStandIn = STAND_INS.some(
      ([global, types]) => types.test(type) && build.kindOfGlobal(global) === "undefined",
    );
    return isStandIn || this.#foreignTypesIn(build.settings).incomplete().has(type);
  }

  /** The other builds that check this place and have no error there. */
  #passing(build: Build, { file, offset }: CompilerTypeError): Build[] {
    return this.#comparison
      .othersAt(build, file, offset)
      .filter((other) => lacksErrorAt(this.#errors.errorsIn(other, file), offset));
  }

  #isCommentNeededElsewhere(build: Build, error: CompilerTypeError): boolean {
    return this.#passing(build, error).some(
      (other) => !this.#comparison.isCheckedElsewhere(other, error.file, error.offset),
    );
  }

  #isGoneWhenCombined(build: Build, error: CompilerTypeError): boolean {
    const { file, offset } = error;
    // What every build reports needs no second opinion.
    if (
      this.#comparison.othersAt(build, file, offset).length === this.#comparison.peersOf(build).length &&
      this.#passing(build, error).length === 0
    )
      return false;
    return lacksErrorAt(this.#errors.combinedErrorsIn(build, file), offset);
  }

  /** Whether a build's own code, such as an import under an `#if`, declares the name at an offset. */
  #isLocalIn(build: Build, error: CompilerTypeError): boolean {
    const { scopes } = this.#comparison.modulesOf(build).scriptOf(error.file)!;
    return scopes.bindingOf(this.#nodeOf(build, error)) !== undefined;
  }

  /** Types are erased, so one that another build declares does no harm. */
  #levelInType(build: Build, error: CompilerTypeError, node: Node): RuleLevel {
    const { scopes } = this.#comparison.modulesOf(build).scriptOf(error.file)!;
    const isUnbound = MISSING_NAME.has(error.code) && scopes.referenceOf(node) && !scopes.bindingOf(node);
    const declaring = isUnbound ? this.#passing(build, error) : [];
    const isOfEnvironment = (other: Build): boolean =>
      environmentOf(other) !== environmentOf(build) && !this.#isLocalIn(other, error);
    // The author's own `#if` hides the type, which is `any` here and easy to declare for this build too.
    if (declaring.length > 0) return declaring.some(isOfEnvironment) ? "off" : "warning";
    return this.#isGoneWhenCombined(build, error) ? "off" : "error";
  }

  /** Whether the code cannot run in this environment, whatever the symbols are, or drops the error that it throws. */
  #cannotFail(build: Build, { file, offset }: CompilerTypeError, node: Node): boolean {
    const { scopes } = this.#comparison.modulesOf(build).scriptOf(file)!;
    return (
      isCaught(node, scopes) ||
      this.#comparison.livenessOf(build, { knows: "environment" }).isDead(file, offset)
    );
  }

  /** How a missing member counts, if another environment declares it. Globals have rules of their own. */
  #levelOfMember(build: Build, { file, code, message }: CompilerTypeError, node: Node): RuleLevel {
    const read = withWrappers(node).parent;
    const script = this.#comparison.modulesOf(build).scriptOf(file)!;
    if (
      !MISSING_PROPERTY.has(code) ||
      read?.type !== "MemberExpression" ||
      propertyReadAt(node, script.scopes)
    )
      return "error";
    if (isTestedMember(read, script)) return "off";
    const name = /Property '([^']+)' does not exist/.exec(message)?.[1];
    return name !== undefined && followsTestOfMember(read, name) ? "warning" : "error";
  }

  #isHarmlessName(build: Build, error: CompilerTypeError, node: Node): boolean {
    if (!("name" in node) || typeof node.name !== "string") return false;
    if (!isTypeofOperand(node) && !this.#cannotFail(build, error, node)) return false;
    return (
      this.#comparison.isDeclared(node.name) ||
      this.#passing(build, error).some((other) => !this.#isLocalIn(other, error)) ||
      this.#isGoneWhenCombined(build, error)
    );
  }

  #isHarmlessProperty(build: Build, error: CompilerTypeError, node: Node): boolean {
    const { scopes } = this.#comparison.modulesOf(build).scriptOf(error.file)!;
    const read = propertyReadAt(node, scopes);
    if (!read) return false;
    const liveness = this.#comparison.livenessOf(build, { absent: read.name });
    const flow = new UndefinedFlow(scopes, (offset) => liveness.isDead(error.file, offset));
    if (
      !flow.isHarmless(read) &&
      !liveness.isDead(error.file, error.offset) &&
      !this.#cannotFail(build, error, node)
    )
      return false;
    if (build.kindOfGlobal(read.name) === "undefined" && this.#comparison.isDeclared(read.name)) return true;
    return this.#isGoneWhenCombined(build, error);
  }
}
