// Compiles strict consumers of the package with the user's compiler, and returns what they ran into.
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { libFolderOf, type Installation } from "../../compiler/installation.ts";
import { withCompiler } from "../../compiler/start.ts";
import { withoutExtension } from "../../resolution/extensions.ts";
import { TypefoldError } from "../../source/errors.ts";
import { toPosix } from "../../source/paths.ts";
import { Queue } from "../../source/queue.ts";
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { groupEntries } from "./entry-groups.ts";
import { fileTreeOf } from "./file-tree.ts";
import { ConsumerInstallation } from "./installation.ts";
import { ConsumerProject } from "./project.ts";
import { samplingNotes, type SampleBound } from "./sampling.ts";
import { consumerSetups, type ConsumerSetup, type EntryImport } from "./setups.ts";
import {
  errorKey,
  errorsUnderBundlerToo,
  openImporting,
  withoutClashesOfEntries,
  type ConsumerError,
  type ImportingProgram,
} from "./strict-check.ts";
import { UnnamedTypeFinder, type UnnamedType } from "./unnamed-types.ts";
import type { EntryUsages } from "./usage-files.ts";
import { usagesOf } from "./usages.ts";

export interface ConsumerResults {
  /** Errors that a consumer gets whatever its module resolution. */
  errors: ConsumerError[];
  /** Those that it gets only under `nodenext`. */
  nodeErrors: ConsumerError[];
  unnamedTypes: UnnamedType[];
  /** Sentences on the bounds that were reached. */
  notes: string[];
}

/** How far exports are followed. "none" leaves out the search for types that cannot be named. */
export type UsageDepth = "none" | keyof typeof BOUNDS;

const BOUNDS = {
  usual: { steps: 2, lines: 100_000, programs: 4, destructuresAll: false },
  deep: { steps: 5, lines: 100_000, programs: 32, destructuresAll: true },
};

/** Tells the imports whose declarations have not been met before, as they have in the second build of one source. */
function noveltyTest({ graph, ownImportsOf }: DeclarationGraph): (setup: ConsumerSetup) => EntryImport[] {
  const textOf = remembered((file: string) =>
    graph
      .module(file)
      .text.replace(/["']\.\.?\/[^"']*["']|\/\/# sourceMappingURL.*/g, "")
      .trim(),
  );
  const filesOf = (imports: readonly EntryImport[]): string[] => [
    ...reachableFrom(
      imports.map(({ entry }) => entry.file),
      ownImportsOf,
    ).keys(),
  ];
  const followed: EntryImport[] = [];
  return ({ imports }) => {
    const known = new Set(filesOf(followed).map(textOf));
    const subpaths = new Set(followed.map(({ entry }) => entry.subpath));
    const isAllKnown = followed.length > 0 && filesOf(imports).every((file) => known.has(textOf(file)));
    const novel = imports.filter(
      (each) =>
        !subpaths.has(each.entry.subpath) ||
        (!isAllKnown && !filesOf([each]).every((file) => known.has(textOf(file)))),
    );
    const distinct = novel.filter(
      ({ entry }, index) => novel.findIndex((each) => each.entry.file === entry.file) === index,
    );
    followed.push(...novel);
    return distinct;
  };
}

async function writeUsages(
  project: ConsumerProject,
  importing: ImportingProgram,
  imports: readonly EntryImport[],
  depth: keyof typeof BOUNDS,
  { notes, reached }: { notes: string[]; reached: Set<SampleBound> },
): Promise<EntryUsages[][]> {
  const { installation, view } = project;
  // TypeScript 7 gives a symbol's file in lower case where the file system ignores case.
  const spelled = new Map(importing.program.files.map((file) => [file.toLowerCase(), file]));
  const isOutOfScope = remembered((file: string) => {
    const owner = installation.ownerOf(spelled.get(file.toLowerCase()) ?? file);
    return !owner || installation.hasDirectly(owner.name);
  });
  const bounds = BOUNDS[depth];
  const { groups, crowded } = groupEntries(view, imports, bounds.programs);
  if (crowded > 0) {
    const further = depth === "deep" ? "" : " --deep uses more.";
    notes.push(
      `The entry points share ${groups.length} programs. For ${crowded} of them, a type that only another entry point exports may go unnoticed.${further}`,
    );
  }
  const written = await Promise.all(
    groups.map(async (group) =>
      usagesOf(await importing.namespaces(group), { bounds, isOutOfScope, reached }),
    ),
  );
  if (written.some(({ isCutShort }) => isCutShort))
    notes.push(`Only the nearest ${bounds.lines} values were followed.`);
  return groups.map((group, at) => {
    const used = group.map((each): EntryUsages => ({ ...each, usages: [] }));
    for (const usage of written[at]!.usages) used[usage.root.entry]!.usages.push(usage);
    return used;
  });
}

/** The same for an error and its twin in the other build of one source. */
const wordingOf = ({ file, message }: ConsumerError): string =>
  `${path.basename(withoutExtension(file ?? ""))} ${message}`;

async function compileAll(
  project: ConsumerProject,
  depth: UsageDepth,
  viewLoaded: Promise<unknown>,
): Promise<ConsumerResults> {
  const results: ConsumerResults = { errors: [], nodeErrors: [], unnamedTypes: [], notes: [] };
  const novelIn = noveltyTest(project.view);
  const finder = new UnnamedTypeFinder(project);
  const known = new Set<string>();
  const reached = new Set<SampleBound>();

  async function sortErrors(setup: ConsumerSetup, all: readonly ConsumerError[]): Promise<void> {
    const fresh = all.filter((error) => !known.has(errorKey(error)) && !known.has(wordingOf(error)));
    for (const error of fresh) known.add(errorKey(error)).add(wordingOf(error));
    const errors = await withoutClashesOfEntries(project, setup, fresh);
    const general =
      setup.resolution === "nodenext" ? await errorsUnderBundlerToo(project, errors) : undefined;
    for (const error of errors)
      (general?.has(errorKey(error)) === false ? results.nodeErrors : results.errors).push(error);
  }

  // Setups are checked side by side if the compiler can. Whatever decides the results keeps the order of the setups.
  const searches = new Queue(project.isConcurrent ? 2 : 1);
  const finished: Promise<UnnamedType[]>[] = [];
  let sorted: Promise<unknown> = viewLoaded;
  let written: Promise<unknown> = viewLoaded;
  for (const setup of consumerSetups(project.view)) {
    await finished.at(project.isConcurrent ? -2 : -1);
    const importing = await openImporting(project, setup);
    const checking = importing.errors();
    const writing = written.then(() =>
      depth === "none"
        ? []
        : writeUsages(project, importing, novelIn(setup), depth, { notes: results.notes, reached }),
    );
    const released = Promise.all([writing, checking]).then(() => importing.program.release());
    const searching = (project.isConcurrent ? writing : released.then(() => writing)).then((groups) =>
      Promise.all(groups.map((group) => searches.run(() => finder.find(setup, group)))),
    );
    written = writing;
    sorted = Promise.all([checking, sorted]).then(([errors]) => sortErrors(setup, errors));
    finished.push(Promise.all([searching, sorted, released]).then(([types]) => types.flat()));
    // A failure is thrown where it is awaited.
    finished.at(-1)!.catch(() => {});
  }
  results.unnamedTypes = (await Promise.all(finished)).flat();
  results.notes.push(...samplingNotes(reached));
  return results;
}

export interface ConsumersRequest {
  depth: UsageDepth;
  /** Loads the view, and tells whether its files parse. If not, the compile ends, although it may have begun. */
  load(): Promise<boolean>;
  /** It may be called while the compiler is busy. */
  otherWork(): void;
}

export async function compileConsumers(
  view: DeclarationGraph,
  typescript: Installation,
  { depth, load, otherWork }: ConsumersRequest,
): Promise<ConsumerResults | undefined> {
  const installation = new ConsumerInstallation(view, libFolderOf(typescript));
  try {
    return await withCompiler(
      typescript,
      process.cwd(),
      async (compiler) => {
        if (!compiler.concurrent && !(await load())) return undefined;
        const tsconfig = await compiler.readTsconfig(toPosix(path.join(installation.root, "tsconfig.json")));
        const project = new ConsumerProject(view, installation, compiler, tsconfig, otherWork);
        // By then the compiler has its first program to work on.
        const isReadable = setImmediate().then(load);
        const compiling = compileAll(project, depth, isReadable);
        compiling.catch(() => {});
        return (await isReadable) ? compiling : undefined;
      },
      { ...installation.files, tree: () => fileTreeOf(installation) },
    );
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new TypefoldError(
      `TypeScript ${typescript.version} ran out of stack on these declarations, as it would for a consumer. Shorten their chains of imports or types, or use TypeScript 7.`,
    );
  }
}
