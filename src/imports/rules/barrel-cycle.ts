// Reports an import through a module that only passes the name on, and that loads the importing file in turn.
import type { Route } from "../../modules/best-specifier.ts";
import type { Export } from "../../modules/module-graph.ts";
import type { ProjectModules } from "../../modules/project-modules.ts";
import { remembered } from "../../source/remembered.ts";
import { memberName, takenName, type NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { Cycles, isUsedAtRunTime, loadedBy } from "../cycles.ts";
import type { Clause } from "../fixes/edit-statement.ts";
import { foundBy, moveBindings, replacementFor } from "../fixes/move-bindings.ts";
import { LoadOrder } from "../load-order.ts";
import { agreedFix, FIX_HINT, type ImportFinding, type Fix, type ImportRule } from "../rule.ts";

type Import = NodeOf<"ImportDeclaration">;

const MAY_PASS_ON = /\bexport\s*(?:[*{=]|import\b|default\s+[\w$.]+\s*(?:;|$))/m;

interface BarrelAnalysis {
  cycles: Cycles;
  order: LoadOrder;
  mayPassOn(file: string): boolean;
}

const analyses = new WeakMap<ProjectModules, BarrelAnalysis>();

function analysisOf(modules: ProjectModules): BarrelAnalysis {
  if (!analyses.has(modules)) {
    const cycles = new Cycles(modules);
    const mayPassOn = remembered((file: string) => MAY_PASS_ON.test(modules.textOf(file)));
    analyses.set(modules, { cycles, order: new LoadOrder(modules, cycles), mayPassOn });
  }
  return analyses.get(modules)!;
}

/** The file behind a specifier, if it may be a barrel that leads back. Nothing is parsed for this. */
function possibleBarrel({ file, build: { modules } }: BuildFile, specifier: string): string | undefined {
  const target = modules.resolve(specifier, file);
  if (target === undefined || target === file || !modules.files.has(target)) return undefined;
  const { mayPassOn, cycles } = analysisOf(modules);
  return mayPassOn(target) && cycles.mayShareCycle(file, target) ? target : undefined;
}

const isPassedOn = (found: readonly Export[], barrel: string): boolean =>
  found.length > 0 && found.every(({ declared }) => declared.file !== barrel);

/** Whether the code takes a value through the barrel. Only handing it on, as an outer barrel does, is no use. */
function takesThrough(
  version: BuildFile,
  statement: Import,
  clause: Import["specifiers"][number],
  barrel: string,
): boolean {
  const { modules } = version.build;
  const uses =
    version.scopes.module.values
      .get(clause.local.name)
      ?.references.map(({ identifier }) => identifier.parent!) ?? [];
  if (uses.every(({ type }) => type === "ExportSpecifier")) return false;
  if (!modules.resolver.settings.verbatim && !isUsedAtRunTime(modules, version.module, clause.local.name))
    return false;
  const found = foundBy(version, statement, clause);
  if (clause.type !== "ImportNamespaceSpecifier") return isPassedOn(found, barrel);
  return uses.some((use) => {
    const member = use.type === "MemberExpression" ? memberName(use) : undefined;
    return member !== undefined && isPassedOn(modules.graph.descend(found, [member]), barrel);
  });
}

function mayBeUninitialised(
  version: BuildFile,
  statement: Import,
  clause: Import["specifiers"][number],
): boolean {
  const { modules } = version.build;
  const binding = version.scopes.module.values.get(clause.local.name)!;
  const found = foundBy(version, statement, clause);
  const members = binding.references.map(({ identifier: { parent } }) =>
    parent!.type === "MemberExpression" ? memberName(parent!) : undefined,
  );
  const needed =
    clause.type === "ImportNamespaceSpecifier"
      ? members.flatMap((member) => (member === undefined ? found : modules.graph.descend(found, [member])))
      : found;
  return analysisOf(modules).order.mayBeUninitialised(
    version.file,
    binding,
    needed.map(({ declared }) => declared),
  );
}

function directRoute(version: BuildFile, statement: Import, clause: Clause): Route | undefined {
  const { chooser, build } = version;
  const found = foundBy(version, statement, clause);
  const { file, name } = found[0]!.declared;
  // The declaring file usually exports it, which spares searching every package for the name.
  const own = build.modules.files.has(file) ? build.index.offersOf({ file }) : [];
  const exported = own.filter((offer) =>
    found.every(({ declared }) => offer.found.some((each) => each.declared === declared)),
  );
  const route = replacementFor(chooser, statement, clause, exported);
  if (route) return route;
  const offers = chooser.offersOf(found, [takenName(clause), name]);
  // `export * as name` stands for a whole module.
  if (name === "*") {
    const sources = build.index.sourcesFor(version.file).filter((source) => source.file === file);
    offers.push(...sources.map((source) => ({ source, kind: "namespace" as const, name, found })));
  }
  const direct = offers.filter(({ source }) => source.file === file || !build.modules.files.has(source.file));
  return (
    replacementFor(chooser, statement, clause, direct) ?? replacementFor(chooser, statement, clause, offers)
  );
}

function fromDeclaringFiles(version: BuildFile, start: number): Fix | undefined {
  const statement = version.module.tree.program.body.find((node) => node.start === start);
  if (statement?.type !== "ImportDeclaration") return undefined;
  const barrel = version.build.modules.resolve(statement.source.value, version.file) ?? "";
  const passed = statement.specifiers.filter((clause) =>
    isPassedOn(foundBy(version, statement, clause), barrel),
  );
  return moveBindings(version, statement, passed, (clause) => directRoute(version, statement, clause));
}

function findingsIn(version: BuildFile, versions: readonly BuildFile[]): ImportFinding[] {
  const { modules, folded } = version.build;
  const scanned = modules
    .importsOf(version.file)
    .filter(({ keyword, typeOnly }) => keyword === "import" && !typeOnly);
  if (!scanned.some(({ specifier }) => possibleBarrel(version, specifier))) return [];
  return version.module.tree.program.body.flatMap((statement) => {
    if (statement.type !== "ImportDeclaration") return [];
    const barrel = possibleBarrel(version, statement.source.value);
    if (barrel === undefined || loadedBy(modules, version.module, statement) === undefined) return [];
    const taken = statement.specifiers.filter((clause) => takesThrough(version, statement, clause, barrel));
    if (taken.length === 0) return [];
    const chain = analysisOf(modules).cycles.chain(barrel, version.file);
    if (!chain) return [];
    const fix = agreedFix(versions, statement.start, (each) => fromDeclaringFiles(each, statement.start));
    const unsafe = taken.find((clause) => mayBeUninitialised(version, statement, clause));
    const consequence = unsafe
      ? `Depending on which loads first, ${unsafe.local.name} can be used before it is initialised.`
      : "That works whichever loads first, but a small change can break it.";
    const finding = {
      ...(!unsafe && { severity: "warning" as const }),
      offset: statement.source.start,
      message: `This import goes through a barrel that loads this file in turn: ${chain.map((file) => folded.sources.nameOf(file)).join(" → ")}. ${consequence}`,
      help: fix ? `${fix.title} instead. ${FIX_HINT}` : "Import each name from the file that declares it.",
    };
    return { in: version, end: statement.source.end, ...finding, fix };
  });
}

export const barrelCycle: ImportRule = {
  name: "barrel-cycle",
  level: "error",
  summary: "An import goes through a barrel that loads this file in turn",
  fixes: "imports from the declaring file",
  find: (versions) =>
    versions.filter(({ build }) => build.isReported).flatMap((version) => findingsIn(version, versions)),
};
