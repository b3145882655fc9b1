// Type-checks the package's own sources, to try an edit before it is advised or written.
import path from "node:path";
import type { CompilerDiagnostic } from "../compiler/compiler.ts";
import type { Installation } from "../compiler/installation.ts";
import { profileRequest } from "../compiler/profile-request.ts";
import { FoldedSources, Sources } from "../compiler/sources.ts";
import { withCompiler } from "../compiler/start.ts";
import { locateProject, readTsconfigs } from "../compiler/tsconfigs.ts";
import type { Settings } from "../config/settings.ts";
import type { FileSystem } from "../resolution/file-system.ts";
import type { Drafts } from "../rules/fix.ts";

export interface SourceProject {
  typescript: Installation;
  tsconfigFile: string;
  settings: Settings;
}

export type SourceError = CompilerDiagnostic & { file: string; line: number };

/** Referenced projects are read from their sources, so that none has to be built. */
const OPTIONS = { declaration: true, disableSourceOfProjectReferenceRedirect: false };

/** Syntax, type and declaration errors. With `files`, the compiler sees those in place of the disk. */
export async function sourceErrors(
  { typescript, tsconfigFile, settings }: SourceProject,
  drafts: Drafts,
  files?: FileSystem,
): Promise<SourceError[]> {
  const { root, tsconfig: entry } = locateProject(tsconfigFile);
  const sources = new Sources(root, (file) => drafts.get(path.resolve(file)));
  const folded = new FoldedSources(sources, settings.symbols);
  const found: CompilerDiagnostic[] = [];
  await withCompiler(
    typescript,
    root,
    async (compiler) => {
      for (const tsconfig of await readTsconfigs(compiler, entry)) {
        const request = profileRequest(tsconfig, settings, folded, OPTIONS);
        if (request.rootFiles.length === 0) continue;
        const program = await compiler.open(request);
        found.push(...(await program.syntaxDiagnostics()), ...(await program.typeDiagnostics()));
        found.push(...(await program.declarationDiagnostics()));
      }
    },
    files,
  );
  return found.flatMap(({ file, ...error }) => {
    const lines = file === undefined || error.severity !== "error" ? undefined : sources.linesOf(file);
    return lines ? { ...error, file: path.resolve(file!), line: lines.positionAt(error.offset).line } : [];
  });
}

/** The errors of `after` that `before` does not have, wherever in their files they stand. */
export function newErrors(before: readonly SourceError[], after: readonly SourceError[]): SourceError[] {
  const keyOf = ({ file, code, message }: SourceError): string => `${file} ${code} ${message}`;
  const known = new Map<string, number>();
  for (const key of before.map(keyOf)) known.set(key, (known.get(key) ?? 0) + 1);
  return after.filter((error) => {
    const left = known.get(keyOf(error)) ?? 0;
    known.set(keyOf(error), left - 1);
    return left <= 0;
  });
}
