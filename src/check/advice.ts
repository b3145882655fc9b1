// The compiler's advice assumes one build: it tells you to add "dom" to `lib` when the cure is a guard.
import type { PlacedDiagnostic } from "../compiler/diagnostics.ts";
import { exclusionOf } from "../compiler/profile-request.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { remembered } from "../source/remembered.ts";
import type { Reference } from "../source/scopes.ts";
import { unwrap, withWrappers } from "../source/syntax.ts";
import { isActive } from "./build.ts";
import type { CompiledBuild } from "./compile.ts";
import { isTypeofOperand } from "./guards/global-access.ts";
import type { ErrorFilter } from "./filter-errors.ts";

const BUNDLER_SYMBOL = /"(MODE|DEV|PROD|SSR|NODE_ENV)"/;

export function withSymbolAdvice(diagnostic: Diagnostic): Diagnostic {
  const name =
    diagnostic.rule === "unknown-symbol" ? BUNDLER_SYMBOL.exec(diagnostic.message)?.[1] : undefined;
  if (name === undefined) return diagnostic;
  return {
    ...diagnostic,
    help: `Only a bundler sets ${name} by itself. For checking, define it in each profile or with -D.`,
  };
}

function isComparedWithUndefined({ identifier }: Reference): boolean {
  const parent = withWrappers(identifier).parent!;
  const sides = parent.type === "BinaryExpression" ? [parent.left, parent.right].map(unwrap) : [];
  return sides.some((side) => side.type === "Identifier" && side.name === "undefined");
}

export class Adviser {
  readonly #builds: readonly CompiledBuild[];
  readonly #judge: ErrorFilter;
  readonly #exclusionOf = remembered((build: CompiledBuild) => exclusionOf(build.settings));
  readonly #faultedIn = remembered(
    (build: CompiledBuild) => new Set(build.typeErrors.map(({ file, offset }) => `${offset} ${file}`)),
  );

  constructor(builds: readonly CompiledBuild[], judge: ErrorFilter) {
    this.#builds = builds;
    this.#judge = judge;
  }

  helpFor(build: CompiledBuild, { file, offset }: PlacedDiagnostic): string | undefined {
    if (!build.checks(file)) return undefined;
    if (this.#exclusionOf(build)(file)) {
      return "This file is excluded, but another file imports it, which makes it part of the build. Put that import under an #if.";
    }
    const reference = this.#globalAt(build, file, offset);
    if (!reference) return undefined;
    const { name } = reference.identifier;
    if (isTypeofOperand(reference.identifier) && build.kindOfGlobal(name) === "undefined") {
      return `No profile declares ${name}. Correct the name, or add its types to the profiles that have it.`;
    }
    const declaring = this.#builds.filter(
      (other) =>
        other.checks(file) &&
        other.syntaxErrors.length === 0 &&
        isActive(other, file, offset) &&
        !this.#faultedIn(other).has(`${offset} ${file}`) &&
        this.#globalAt(other, file, offset),
    );
    if (declaring.length === 0 || (build.kindOfGlobal(name) ?? "undefined") !== "undefined") return undefined;
    const guard = `\`typeof ${name} !== "undefined"\``;
    if (isComparedWithUndefined(reference))
      return `This comparison throws where ${name} is missing. Write ${guard}.`;
    const profiles = [...new Set(declaring.map((other) => other.settings.profileName))].join(", ");
    return `${name} is declared only in ${profiles}. Use it under ${reference.erased ? "" : `${guard} or `}an #if.`;
  }

  #globalAt(build: CompiledBuild, file: string, offset: number): Reference | undefined {
    const script = this.#judge.modulesOf(build).scriptOf(file);
    const [reference] =
      script?.scopes.referencesIn({ ...script.program, start: offset, end: offset + 1 }) ?? [];
    return reference?.binding ? undefined : reference;
  }
}
