// One pass over a package: read what a consumer would load, compile such consumers, and apply each rule.
import path from "node:path";
import { installationAt, type Installation } from "../compiler/installation.ts";
import type { Settings } from "../config/settings.ts";
import { onlyFiles } from "../resolution/file-system.ts";
import { packageTypedBy, splitSpecifier } from "../resolution/specifier.ts";
import { TypeResolver } from "../resolution/type-resolver.ts";
import { runRules } from "../rules/rule.ts";
import { locate, type Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { isInside } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { AmbientProviders } from "./analysis/ambient.ts";
import { DeclarationGraph, type ReferenceEdge } from "./analysis/declaration-graph.ts";
import { reachableFrom } from "./analysis/reach.ts";
import { runTimeEntries } from "./analysis/run-time-entries.ts";
import { StandardGlobals } from "./analysis/standard-globals.ts";
import { explainedBy, uninstalledBehind } from "./consumer/explained-errors.ts";
import { compileConsumers, type ConsumerResults } from "./consumer/index.ts";
import type { ConsumerError } from "./consumer/strict-check.ts";
import type { CheckedPackage } from "./published/checked-package.ts";
import { findDeclarations, noTypes, type PackageDeclarations } from "./published/declarations.ts";
import { SourceLayout } from "./published/source-layout.ts";
import type { AnalysisInput, ReportedPackageFinding } from "./rule.ts";
import { ANALYSIS_RULES, COMPILED_RULES } from "./rules/index.ts";
import type { SourceProject } from "./source-check.ts";
import { isNamingError, namingErrorsOf } from "./unnameable/explain.ts";

export interface ExamineRequest {
  settings: Settings;
  assume: readonly string[];
  deep: boolean;
}

export interface ExaminedPackage {
  view: DeclarationGraph;
  findings: ReportedPackageFinding[];
  /** Errors that kept a file from being checked. */
  fileErrors: Diagnostic[];
  /** Sentences on what was not checked. */
  notes: string[];
  /** Whether a consumer was compiled. */
  isCompiled: boolean;
  /** How to compile the package's sources, if it has any. */
  sourceProject: SourceProject | undefined;
}

const NOT_COMPILED: ConsumerResults = { errors: [], nodeErrors: [], unnamedTypes: [], notes: [] };
const NO_COMPILER =
  "TypeScript is not installed, so no consumer was compiled, and broken-declaration and missing-reexport did not run. Install it: npm install --save-dev typescript";

/** A published package is checked with the compiler of whoever asks. */
function compilerFor({ origin, dir }: CheckedPackage): Installation | undefined {
  for (const folder of [...(origin === "project" ? [dir] : []), process.cwd(), dir, import.meta.dirname]) {
    const installation = installationAt(folder);
    if (installation) return installation;
  }
  return undefined;
}

async function publishedTest(
  subject: CheckedPackage,
  { emitted, isApplication }: PackageDeclarations,
): Promise<(file: string) => boolean> {
  const installed = path.join(subject.dir, "node_modules");
  if (subject.origin !== "project" || isApplication) return (file) => !isInside(installed, file);
  const { packedFiles } = await import("./published/pack-list.ts");
  const packed = await packedFiles(subject, [...emitted.keys()]);
  return (file) => packed.has(file) || !isInside(subject.dir, file);
}

/** An import that leads to no file is still sound if the consumer loads a `declare module` for it. */
function isBroken(view: DeclarationGraph, ambient: AmbientProviders, edge: ReferenceEdge): boolean {
  const { cause, kind, specifier, from, isSuppressed } = edge;
  if (!cause || cause === "unavailable" || isSuppressed) return false;
  if (cause === "ambient" || kind === "types" || kind === "path") return true;
  const lacking = ambient.entriesWithout({ kind: "module", name: specifier });
  const files = lacking.map(({ file }) => file);
  return lacking.length === view.entries.length || reachableFrom(files, view.ownImportsOf).has(from);
}

function unparsedIn(view: DeclarationGraph): Diagnostic[] {
  return [...view.ownFiles.keys()].flatMap((file) => {
    const { tree, text } = view.graph.module(file);
    // The parser also objects to things that it reads well, and that the compiler allows in declarations.
    const [error] = tree.program.body.length === 0 ? tree.errors : [];
    const finding = error && { ...error, message: `This file cannot be checked. ${error.message}` };
    return finding ? locate(finding, view.nameOf(file), new Lines(text)) : [];
  });
}

function notesOnDependencies(view: DeclarationGraph, errors: readonly ConsumerError[]): string[] {
  const unavailable = view.ownEdges.filter(
    ({ cause, packageName }) => cause === "unavailable" && !view.context.isAssumed(packageName!),
  );
  const namesWhere = (unbuilt: boolean): string[] =>
    unavailable
      .filter(({ isUnbuilt = false }) => isUnbuilt === unbuilt)
      .map(({ packageName }) => packageName!);
  const note = (state: string, names: string[]): string[] =>
    names.length > 0 ? [`${state}, so not looked into: ${[...new Set(names)].sort().join(", ")}.`] : [];
  return [
    ...note("Not installed", [
      ...namesWhere(false),
      ...errors.flatMap((error) => uninstalledBehind(view, error) ?? []),
    ]),
    ...note("Not built yet", namesWhere(true)),
  ];
}

async function readPackage(
  subject: CheckedPackage,
  { settings, assume }: ExamineRequest,
  typescript: Installation | undefined,
): Promise<AnalysisInput> {
  const layout = new SourceLayout(subject);
  const typescriptVersion = typescript?.version;
  const declarations = await findDeclarations({ subject, layout, settings, typescriptVersion });
  // The compiler is given the same files that are parsed here.
  const files = { ...declarations.files, read: remembered(declarations.files.read) };
  const assumedPackages = assume.map((name) => packageTypedBy(splitSpecifier(name)?.name ?? name));
  const context = {
    subject,
    layout,
    resolver: new TypeResolver({ files, typescriptVersion }),
    published: new TypeResolver({
      files: onlyFiles(files, await publishedTest(subject, declarations)),
      typescriptVersion,
    }),
    assumedTypes: assume.map(packageTypedBy),
    isAssumed: (name: string) => assumedPackages.includes(packageTypedBy(name)),
  };
  const view = new DeclarationGraph(context, { ...declarations, files });
  const standard = new StandardGlobals(typescript);
  const ambient = new AmbientProviders(view, standard);
  const brokenEdges = remembered(() => view.ownEdges.filter((edge) => isBroken(view, ambient, edge)));
  const entriesOf = remembered(runTimeEntries);
  return {
    view,
    ambient,
    standard,
    // These are worked out while the compiler is busy.
    get brokenEdges() {
      return brokenEdges(undefined);
    },
    get runTimeEntries() {
      return declarations.isApplication ? [] : entriesOf(view);
    },
  };
}

export async function examine(subject: CheckedPackage, request: ExamineRequest): Promise<ExaminedPackage> {
  const { settings, deep } = request;
  const levels = settings.config.rules ?? {};
  const typescript = compilerFor(subject);
  const input = await readPackage(subject, request, typescript);
  const { view } = input;
  const { isApplication, emitDiagnostics, typeless } = view.declarations;
  const { layout } = view.context;

  // A rule that is switched off still explains the compiler's errors, which would otherwise take its place.
  const running = Object.fromEntries(Object.entries(levels).filter(([, level]) => level !== "off"));
  const analyse = remembered<void, ReportedPackageFinding[]>(() =>
    isApplication ? [] : runRules(ANALYSIS_RULES, input, running),
  );
  const depth = levels["missing-reexport"] === "off" ? "none" : deep ? "deep" : "usual";
  const loadView = remembered<void, Promise<Diagnostic[]>>(() => view.load().then(() => unparsedIn(view)));
  const load = async (): Promise<boolean> => (await loadView()).length === 0;
  const answers =
    typescript && !isApplication
      ? await compileConsumers(view, typescript, { depth, load, otherWork: () => analyse() })
      : undefined;
  const unparsed = await loadView();
  const results = answers ?? NOT_COMPILED;
  const analysed = analyse();
  const allErrors = [...results.errors, ...results.nodeErrors];
  const isExplained = explainedBy(input, analysed, allErrors);
  const [errors, nodeErrors] = [results.errors, results.nodeErrors].map((list) =>
    list.filter((each) => !isExplained(each)),
  );

  const { tsconfigFile } = layout;
  const sourceProject =
    typescript && tsconfigFile !== undefined ? { typescript, tsconfigFile, settings } : undefined;
  const invented = input.brokenEdges.filter(({ cause }) => cause === "invented");
  const unnameable =
    sourceProject && invented.length + namingErrorsOf(view).length > 0
      ? await (await import("./unnameable/remedies.ts")).findUnnameableExports(view, invented, sourceProject)
      : [];
  // A library that forgot its types looks like an application, and must not pass for one.
  if (isApplication && unnameable.length === 0 && subject.manifest.private !== true)
    throw noTypes(subject, layout, typeless);

  const consumer = { ...results, errors: errors!, nodeErrors: nodeErrors! };
  const compiled = runRules(COMPILED_RULES, { ...input, consumer, unnameable }, levels);
  return {
    view,
    findings: [...analysed.filter(({ rule }) => levels[rule] !== "off"), ...compiled],
    fileErrors: [...emitDiagnostics.filter((each) => !isNamingError(each)), ...unparsed],
    notes: [
      ...subject.notes,
      ...(isApplication ? [] : notesOnDependencies(view, allErrors)),
      ...(typescript ? results.notes : [NO_COMPILER]),
    ],
    isCompiled: answers !== undefined,
    sourceProject,
  };
}
