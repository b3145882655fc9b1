// Adds help to the compiler's errors. Its own advice assumes one build: it says to add "dom" to `lib` where a guard is needed.
import type { PlacedDiagnostic } from "../compiler/diagnostics.ts";
import { exclusionOf } from "../compiler/profile-files.ts";
import { scanImports } from "../modules/import-scan.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { remembered } from "../source/remembered.ts";
import type { Reference } from "../source/scopes.ts";
import { ancestorsOf, unwrap, withWrappers } from "../source/syntax.ts";
import { isActive } from "./build.ts";
import type { CompiledBuild } from "./compile.ts";
import { bundlerSymbolsIn } from "./guards/environment.ts";
import { MISSING_NAME, MISSING_PROPERTY } from "./guards/error-kinds.ts";
import { nodeAt } from "./guards/places.ts";
import { propertyReadAt } from "./guards/probes.ts";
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

const wordAt = (build: CompiledBuild, file: string, offset: number): string =>
  /^[\p{ID_Continue}$]*/u.exec(build.folded.get(file)?.code.slice(offset, offset + 200) ?? "")![0];

/** Whether a file has an import that declares a name. Most names under an `#if` are such, and this parses nothing. */
function importsName(build: CompiledBuild, file: string, name: string): boolean {
  const { code } = build.folded.get(file)!;
  const declares = new RegExp(String.raw`[\s{,]${name.replaceAll("$", "\\$")}(?:\s*[,}]|\s+from\b)`);
  return scanImports(code).some(
    ({ keyword, start, end }) => keyword === "import" && declares.test(code.slice(start, end)),
  );
}

export class Adviser {
  readonly #builds: readonly CompiledBuild[];
  readonly #filter: ErrorFilter;
  readonly #exclusionOf = remembered((build: CompiledBuild) => exclusionOf(build.settings));
  readonly #placesWithErrors = remembered(
    (build: CompiledBuild) => new Set(build.typeErrors.map(({ file, offset }) => `${offset} ${file}`)),
  );

  constructor(builds: readonly CompiledBuild[], filter: ErrorFilter) {
    this.#builds = builds;
    this.#filter = filter;
  }

  helpFor(build: CompiledBuild, { file, offset, code, severity }: PlacedDiagnostic): string | undefined {
    if (!build.checks(file)) return undefined;
    if (this.#exclusionOf(build)(file)) {
      return "This file is excluded, but another file imports it, which makes it part of the build. Put that import under an #if.";
    }
    if (severity === "warning" && MISSING_PROPERTY.has(code))
      return "Only another profile declares this member. An earlier test of it may guard this use, which typefold cannot prove.";
    const reference =
      MISSING_NAME.has(code) &&
      this.#mayLackGlobal(build, file, offset) &&
      this.#globalAt(build, file, offset);
    if (!reference)
      return MISSING_PROPERTY.has(code) ? this.#helpForProperty(build, file, offset) : undefined;
    const { name } = reference.identifier;
    const isBoundIn = (other: CompiledBuild): boolean =>
      other.checks(file) &&
      isActive(other, file, offset) &&
      (importsName(other, file, name) || !this.#globalAt(other, file, offset));
    // The import rules explain a name that the file declares under an `#if`.
    if (this.#builds.some(isBoundIn)) return undefined;
    if (isTypeofOperand(reference.identifier) && build.kindOfGlobal(name) === "undefined") {
      return `No profile declares ${name}. Correct the name, or add its types to the profiles that have it.`;
    }
    const declaring = this.#builds.filter(
      (other) =>
        other.checks(file) &&
        other.syntaxErrors.length === 0 &&
        isActive(other, file, offset) &&
        !this.#placesWithErrors(other).has(`${offset} ${file}`) &&
        this.#globalAt(other, file, offset),
    );
    if (declaring.length === 0 || (build.kindOfGlobal(name) ?? "undefined") !== "undefined") return undefined;
    const guard = `\`typeof ${name} !== "undefined"\``;
    if (isComparedWithUndefined(reference))
      return `This comparison throws where ${name} is missing. Write ${guard}.`;
    const profiles = [...new Set(declaring.map((other) => other.settings.profileName))].join(", ");
    return `${name} is declared only in ${profiles}. Use it under ${guard} or an #if.${this.#missedGuard(build, file, reference)}`;
  }

  /** A sentence on something that looks like a guard of this use, and is none. */
  #missedGuard(build: CompiledBuild, file: string, { identifier }: Reference): string {
    const [expression, symbol] = bundlerSymbolsIn(build.folded.get(file)!.code)[0] ?? [];
    if (symbol !== undefined && build.settings.symbols.values.get(symbol) === undefined)
      return ` To make ${expression} a guard, define ${symbol} in each profile.`;
    const isTried = [...ancestorsOf(identifier)].some(
      (node) => node.parent?.type === "TryStatement" && node.parent.block === node,
    );
    return isTried
      ? " A `try` is a guard only if the use runs at once, and the `catch` neither rethrows nor reports the error."
      : "";
  }

  #helpForProperty(build: CompiledBuild, file: string, offset: number): string | undefined {
    const name = wordAt(build, file, offset);
    const declaring = this.#builds.filter(
      (other) => (other.kindOfGlobal(name) ?? "undefined") !== "undefined",
    );
    if (declaring.length === 0 || build.kindOfGlobal(name) !== "undefined") return undefined;
    const { program, scopes } = this.#filter.modulesOf(build).scriptOf(file)!;
    if (!propertyReadAt(nodeAt(program, offset), scopes)) return undefined;
    return `${name} is undefined in this profile. Test it first, or read from it with \`?.\` and allow for an undefined result.`;
  }

  /** False where every build lacks the name and nothing tests for it, which spares parsing the file. */
  #mayLackGlobal(build: CompiledBuild, file: string, offset: number): boolean {
    const isFound = (other: CompiledBuild): boolean =>
      other.checks(file) && !this.#placesWithErrors(other).has(`${offset} ${file}`);
    return build.kindOfGlobal(wordAt(build, file, offset)) === "undefined" || this.#builds.some(isFound);
  }

  #globalAt(build: CompiledBuild, file: string, offset: number): Reference | undefined {
    const script = this.#filter.modulesOf(build).scriptOf(file);
    const [reference] =
      script?.scopes.referencesIn({ ...script.program, start: offset, end: offset + 1 }) ?? [];
    return reference?.binding ? undefined : reference;
  }
}
