// Reports an import that works only because another package's dependency happens to be installed within reach.
import { isBuiltin } from "node:module";
import { packageEnteredBy } from "../../modules/export-sources.ts";
import { splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { toPosix } from "../../source/paths.ts";
import { stringValue, takenName, walk, type Node } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { loadedBy } from "../cycles.ts";
import { foundBy, moveBindings, replacementFor } from "../fixes/move-bindings.ts";
import { agreedFix, FIX_HINT, type ImportFinding, type Fix, type ImportRule } from "../rule.ts";

const MAYBE_PACKAGE =
  /\b(?:from|import|require)\s*(?:\(\s*)?(?:\/\*[^*]*\*\/\s*)*["'`]([@\w][^"'`\s]*)["'`]/g;

interface Undeclared {
  name: string;
  /** Its `@types` package is declared, which is enough for types. */
  hasTypes: boolean;
}

function undeclaredPackage({ file, build }: BuildFile, specifier: string): Undeclared | undefined {
  const { resolver } = build.modules;
  const name = splitSpecifier(specifier)?.name;
  if (name === undefined || isBuiltin(specifier) || resolver.declares(file, name)) return undefined;
  // Without a package.json there is nowhere to declare it.
  if (!resolver.packageOf(file)) return undefined;
  const { through, file: target } = resolver.lookUp(specifier, file);
  // The compiler reports what is not installed, and a `paths` alias is no package unless it leads to the same one.
  if (target === undefined || (!through && packageEnteredBy(toPosix(target)) !== name)) return undefined;
  const hasTypes = resolver.declares(file, typesPackageOf(name));
  if (resolver.findPackage(name, file)) return { name, hasTypes };
  // Its host provides a module such as "vscode", of which only the types are installed.
  return hasTypes ? undefined : { name: typesPackageOf(name), hasTypes };
}

/** The string that names a module, if the node imports one. */
function sourceOf(version: BuildFile, node: Node): Node | null | undefined {
  if (node.type === "TSExternalModuleReference") return node.expression;
  if (node.type !== "CallExpression") return "source" in node ? node.source : undefined;
  const isRequire = node.callee.type === "Identifier" && node.callee.name === "require";
  const binding = isRequire ? version.scopes.bindingOf(node.callee) : undefined;
  // `const require = createRequire(...)` loads packages too. A parameter of that name may do anything.
  return isRequire && (!binding || binding.scope === version.scopes.module) ? node.arguments[0] : undefined;
}

function isLoaded({ build, module }: BuildFile, node: Node): boolean {
  if (node.type === "CallExpression" || node.type === "ImportExpression") return true;
  return (
    loadedBy(build.modules, module, node.type === "TSExternalModuleReference" ? node.parent! : node) !==
    undefined
  );
}

function throughDeclaredPackage(version: BuildFile, start: number): Fix | undefined {
  const statement = version.module.tree.program.body.find((node) => node.start === start);
  if (statement?.type !== "ImportDeclaration" && statement?.type !== "ExportNamedDeclaration")
    return undefined;
  const { chooser } = version;
  return moveBindings(version, statement, statement.specifiers, (clause) => {
    const offers = chooser.offersOf(foundBy(version, statement, clause), [
      takenName(clause),
      statement.source!.value,
    ]);
    return replacementFor(
      chooser,
      statement,
      clause,
      offers.filter(({ source }) => source.specifier !== undefined),
    );
  });
}

function findingsIn(version: BuildFile, fixAt: (start: number) => Fix | undefined): ImportFinding[] {
  const mentioned = new Set(
    Array.from(version.folded.code.matchAll(MAYBE_PACKAGE), ([, specifier]) => specifier!),
  );
  if (![...mentioned].some((specifier) => undeclaredPackage(version, specifier))) return [];
  const findings: ImportFinding[] = [];
  walk(version.module.tree.program, (node) => {
    const source = sourceOf(version, node);
    const undeclared = source && undeclaredPackage(version, stringValue(source) ?? "");
    if (!undeclared || (undeclared.hasTypes && !isLoaded(version, node))) return;
    const fix = fixAt(node.start);
    const declare = `add "${undeclared.name}" to package.json.`;
    findings.push({
      in: version,
      end: source.end,
      fix,
      offset: source.start,
      message: `No package.json around this file declares "${undeclared.name}". The import breaks when whatever installed it stops doing so.`,
      help: fix
        ? `${fix.title}, which is declared and re-exports it. ${FIX_HINT} Or ${declare}`
        : `To keep using it, ${declare}`,
    });
  });
  return findings;
}

export const undeclaredImport: ImportRule = {
  name: "undeclared-import",
  level: "error",
  summary: "No package.json declares an imported package",
  fixes: "imports through a declared package",
  find: (versions) =>
    versions
      .filter(({ build }) => build.isReported)
      .flatMap((version) =>
        findingsIn(version, (start) =>
          agreedFix(versions, start, (each) => throughDeclaredPackage(each, start)),
        ),
      ),
};
