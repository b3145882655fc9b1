// Turns what a compiler reports into diagnostics, or into the reason why the job cannot run.
import type { Settings } from "../config/settings.ts";
import { placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { nearest } from "../source/nearest.ts";
import type { Compiler, CompilerDiagnostic, Program, Tsconfig } from "./compiler.ts";
import { isDerivedPath, withoutDerivedPaths } from "./derived-config.ts";
import type { Sources } from "./sources.ts";

export type PlacedDiagnostic = CompilerDiagnostic & { file: string };

const [BAD_OPTION_VALUE, MISSING_TYPES, MISSING_GLOBAL_TYPE, NO_FILES, NO_INPUTS] = [
  6046, 2688, 2318, 18002, 18003,
];

const CONDITIONS_UNUSED = 5098;

export function toDiagnostic(
  { code, rule = `TS${code}`, severity, message, file, offset }: PlacedDiagnostic,
  sources: Sources,
): Diagnostic {
  return sources.locate({ rule, severity, message: withoutDerivedPaths(message), offset }, file);
}

/** The compiler's message lists every `lib` that it knows, but not the one that it does not. */
function unknownLib(message: string, written: readonly string[]): string | undefined {
  const known = [...message.matchAll(/'([^']+)'/g)].map(([, name]) => name!);
  const unknown = written.find((name) => !known.includes(name.toLowerCase()));
  if (known[0] !== "--lib" || unknown === undefined) return undefined;
  const meant = nearest(unknown.toLowerCase(), known.slice(1));
  const hint = meant ? `Did you mean "${meant}"?` : `"npx tsc --help --all" lists those that it has.`;
  return `This compiler has no lib ${JSON.stringify(unknown)}. ${hint}`;
}

function describe(
  problem: CompilerDiagnostic,
  tsconfig: Tsconfig,
  settings: Settings,
  sources: Sources,
): string {
  const { code, file, offset } = problem;
  const { profile, profileName } = settings;
  const message = withoutDerivedPaths(problem.message).replaceAll("--runExternalCode", "--run-external-code");
  if (file !== undefined && !isDerivedPath(file)) {
    const written = /^"([^"]*)"/.exec(sources.linesOf(file)?.text.slice(offset) ?? "")?.slice(1) ?? [];
    const text = (code === BAD_OPTION_VALUE && unknownLib(message, written)) || message;
    return `${placeOf(toDiagnostic({ ...problem, file }, sources))}: TS${code}: ${text}`;
  }
  const inProfile = `Profile ${JSON.stringify(profileName)}`;
  const lib = code === BAD_OPTION_VALUE && unknownLib(message, profile.lib ?? []);
  if (lib) return `${inProfile}: ${lib}`;
  if (code === CONDITIONS_UNUSED && profile.conditions) {
    return `${inProfile}: \`conditions\` needs a "moduleResolution" that reads \`exports\`. Set it to "bundler" or "nodenext" in ${sources.nameOf(tsconfig.path)}.`;
  }
  if (code === MISSING_TYPES && profile.types) {
    return `${inProfile}: TS${code}: ${message.split("\n")[0]} Install its types, or take it out of the profile's \`types\`.`;
  }
  if (code === MISSING_GLOBAL_TYPE && profile.lib) {
    return `${inProfile}: TS${code}: ${message} Its \`lib\` replaces the tsconfig's, so it must name a language version, such as "es2022".`;
  }
  return `${sources.nameOf(tsconfig.path)}: TS${code}: ${message}`;
}

/** Returns the diagnostics that are about source code. Throws if one is about the configuration. */
export function sourceDiagnostics(
  diagnostics: readonly CompilerDiagnostic[],
  tsconfig: Tsconfig,
  settings: Settings,
  sources: Sources,
  isSource: (file: string) => boolean = () => true,
): PlacedDiagnostic[] {
  const problems = diagnostics.filter(
    ({ file }) => file === undefined || isDerivedPath(file) || !isSource(file),
  );
  // Those with a place in a real file come first: the others tend to follow from them.
  const first =
    problems.find(({ file }) => file !== undefined && !isDerivedPath(file)) ??
    problems.find(({ file }) => file) ??
    problems[0];
  if (first) throw new TypefoldError(describe(first, tsconfig, settings, sources));
  return diagnostics as PlacedDiagnostic[];
}

/** Throws for an error in a program's configuration. A few errors of options have their place in source code. */
export async function optionDiagnostics(
  program: Program,
  tsconfig: Tsconfig,
  settings: Settings,
  sources: Sources,
): Promise<PlacedDiagnostic[]> {
  const isSource = (file: string): boolean => program.files.includes(file);
  return sourceDiagnostics(await program.configDiagnostics(), tsconfig, settings, sources, isSource);
}

/** A tsconfig that lists no file gets no program, yet an error in it may be the very reason that it lists none. */
export async function validateEmptyTsconfig(
  compiler: Compiler,
  tsconfig: Tsconfig,
  settings: Settings,
  sources: Sources,
): Promise<void> {
  const request = {
    tsconfig: { ...tsconfig, references: [] },
    options: { noEmit: true, types: [] },
    rootFiles: [],
    overlay: () => undefined,
  };
  const diagnostics = await (await compiler.open(request)).configDiagnostics();
  const problems = diagnostics.filter(
    ({ code, file }) =>
      ![NO_FILES, NO_INPUTS].includes(code) && (file === undefined ? code !== MISSING_GLOBAL_TYPE : true),
  );
  sourceDiagnostics(problems, tsconfig, settings, sources, () => false);
  if (tsconfig.references.length === 0) {
    throw new TypefoldError(
      `${sources.nameOf(tsconfig.path)} matches no files. Look at its "include", "files" and "exclude".`,
    );
  }
}

export const allExcluded = ({ profileName }: Settings): TypefoldError =>
  new TypefoldError(
    `Profile ${JSON.stringify(profileName)} has no files: its \`exclude\` leaves out every one.`,
  );
