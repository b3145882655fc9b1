// Compiles a consumer that imports every entry point, with `skipLibCheck` off, and collects the errors.
import type { CompilerDiagnostic, Program } from "../../compiler/compiler.ts";
import type { TypeShape } from "../../compiler/shapes/type-shape.ts";
import { TypefoldError } from "../../source/errors.ts";
import { toPosix } from "../../source/paths.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { mainHasExports } from "../analysis/run-time-entries.ts";
import { withoutConsumerPaths } from "./installation.ts";
import type { ConsumerProject } from "./project.ts";
import type { ConsumerSetup, EntryImport } from "./setups.ts";

export interface ConsumerError {
  code: number;
  message: string;
  /** The real path. Undefined if the error is on the consumer's own import of `entry`. */
  file: string | undefined;
  offset: number;
  entry?: EntryImport["entry"] | undefined;
  /** The dependency that `file` belongs to. */
  dependency?: { name: string; dir: string } | undefined;
  setup: ConsumerSetup;
}

/** A program that imports the entry points of one setup. */
export interface ImportingProgram {
  program: Program;
  errors(): Promise<ConsumerError[]>;
  /** The type of each entry point's namespace. Undefined for one that is not a module. */
  namespaces(imports: readonly EntryImport[]): Promise<(TypeShape | undefined)[]>;
}

/** One thing is declared twice. Two entry points, or the two builds of one, may never meet in a real consumer. */
const CONFLICT_CODES = new Set([
  2300, 2323, 2374, 2393, 2403, 2428, 2432, 2451, 2567, 2649, 2687, 2717, 6200,
]);
/** An import that finds nothing, or finds the other module format. */
export const RESOLUTION_CODES = new Set([1471, 1479, 1541, 1542, 2307, 2834, 2835, 7016]);

export const errorKey = ({ code, file, offset, entry }: ConsumerError): string =>
  [code, file ?? entry?.subpath, file && offset].join();

async function errorsIn(
  project: ConsumerProject,
  program: Program,
  setup: ConsumerSetup,
  importAt: (diagnostic: CompilerDiagnostic) => EntryImport | undefined = () => undefined,
): Promise<ConsumerError[]> {
  const { installation, view } = project;
  const all = await Promise.all([
    program.configDiagnostics(),
    program.syntaxDiagnostics(),
    program.typeDiagnostics(),
  ]);
  return all.flat().flatMap((diagnostic) => {
    const { code, offset, file: shown = "", severity } = diagnostic;
    const message = withoutConsumerPaths(diagnostic.message);
    const [file, imported] = [installation.originalOf(shown), importAt(diagnostic)];
    if (imported && !isModuleEntry(project, imported)) return [];
    const entry = imported?.entry;
    // The libs object to one another, when a package asks for that of a worker beside the DOM's.
    if (severity !== "error" || (file === undefined && /\/lib\.[\w.]+\.d\.ts$/.test(shown))) return [];
    if (file === undefined && entry === undefined)
      throw new TypefoldError(`The compiler cannot check a consumer of the package. TS${code}: ${message}`);
    const owner = installation.ownerOf(shown);
    const dependency = owner?.dir === view.context.subject.dir ? undefined : owner;
    return { code, message, file, offset, entry, dependency, setup };
  });
}

/** An entry point that is no module only declares globals, so a consumer imports it with `import "name"`. */
function isModuleEntry(project: ConsumerProject, each: EntryImport): boolean {
  const { isModule, ambientModules } = project.view.graph.module(each.entry.file);
  return (
    isModule ||
    (each.entry.subpath === "." && mainHasExports(project.view)) ||
    ambientModules.some(({ name }) => `"${name}"` === project.specifierOf(each))
  );
}

export async function openImporting(
  project: ConsumerProject,
  setup: ConsumerSetup,
): Promise<ImportingProgram> {
  const places = new Map<EntryImport, { file: string; start: number }>();
  for (const mode of ["import", "require"] as const) {
    const imports = setup.imports.filter((each) => each.mode === mode);
    if (imports.length === 0) continue;
    // Each is imported as a module, so that the compiler need not wait until the entry points are parsed.
    const lines = imports.map(
      (each, at) => `e${at}; import * as e${at} from ${project.specifierOf(each)};
`,
    );
    const file = project.addFile(lines.join(""), mode);
    let start = 0;
    imports.forEach((each, at) => {
      places.set(each, { file, start });
      start += lines[at]!.length;
    });
  }
  const rootFiles = [...new Set([...places.values()].map(({ file }) => file))];
  const program = await project.open({ setup, rootFiles, checksDeclarationFiles: true });
  const importAt = ({ file, offset }: CompilerDiagnostic): EntryImport | undefined =>
    [...places].findLast(([, place]) => place.file === file && place.start <= offset)?.[0];
  const read = program.shapeReader();
  return {
    program,
    errors: () => errorsIn(project, program, setup, importAt),
    namespaces(imports) {
      return Promise.all(
        imports.map(async (each) => {
          const { file, start } = places.get(each)!;
          return isModuleEntry(project, each) ? (await read(file, [start]))[0] : undefined;
        }),
      );
    },
  };
}

/** Drops the conflicts that a consumer of a single entry point does not have. */
export async function withoutClashesOfEntries(
  project: ConsumerProject,
  setup: ConsumerSetup,
  errors: readonly ConsumerError[],
): Promise<ConsumerError[]> {
  const conflicts = new Set(
    errors.filter(({ code }) => CONFLICT_CODES.has(code) && setup.imports.length > 1),
  );
  const kept = errors.filter((error) => !conflicts.has(error));
  for (const each of setup.imports) {
    if (conflicts.size === 0) break;
    const loaded = reachableFrom([each.entry.file], project.view.importsOf);
    const here = [...conflicts].filter(({ file }) => loaded.has(file!));
    if (here.length === 0) continue;
    const alone = await openImporting(project, { ...setup, imports: [each] });
    const keys = new Set((await alone.errors()).map(errorKey));
    await alone.program.release();
    for (const error of here) if (conflicts.delete(error) && keys.has(errorKey(error))) kept.push(error);
  }
  return kept;
}

/** Of the errors in files that only `nodenext` loads, those that have nothing to do with its rules. */
export async function errorsUnderBundlerToo(
  project: ConsumerProject,
  errors: readonly ConsumerError[],
): Promise<Set<string>> {
  const suspects = errors.filter(({ code, file }) => file !== undefined && !RESOLUTION_CODES.has(code));
  if (suspects.length === 0) return new Set();
  const setup: ConsumerSetup = { resolution: "bundler", conditions: ["node"], imports: [] };
  const files = [
    ...suspects[0]!.setup.imports.map(({ entry }) => entry.file),
    ...suspects.map(({ file }) => file!),
  ];
  const rootFiles = [...new Set(files)].map((file) => toPosix(project.installation.placeOf(file)!));
  const program = await project.open({ setup, rootFiles, checksDeclarationFiles: true });
  const keys = new Set((await errorsIn(project, program, setup)).map(errorKey));
  await program.release();
  return new Set(suspects.map(errorKey).filter((key) => keys.has(key)));
}
