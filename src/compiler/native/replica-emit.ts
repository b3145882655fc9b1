// 7.0's API cannot emit, and its command line reads only from disk. So the command line is run on a
// temporary copy of exactly the files that the API read, with the overlay written into it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { TypefoldError } from "../../source/errors.ts";
import { isInside, relativePath, toPosix } from "../../source/paths.ts";
import { isFile } from "../../source/text-file.ts";
import type { Compiler, EmittedFile, ProgramRequest, Tsconfig } from "../compiler.ts";
import { derivedPath, derivedText } from "../derived-config.ts";
import { executableOf, libFolderOf, type Installation } from "../installation.ts";
import { readTsconfigs } from "../tsconfigs.ts";
import { untilInterrupted } from "./interrupt.ts";
import { Replica } from "./replica.ts";

interface ReplicaContext {
  installation: Installation;
  compiler: Compiler;
  filesRead(): string[];
}

/** Returns what it printed. */
async function runTsc(installation: Installation, cwd: string, args: string[]): Promise<string> {
  const child = spawn(executableOf(installation), [...args, "--noCheck", "--pretty", "false"], { cwd });
  const kill = untilInterrupted(() => child.kill("SIGKILL"));
  let [output, complaints] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (complaints += text));
  const [status, signal] = await once(child, "close").finally(kill);
  // Diagnostics also set the status, but the API has reported those.
  if (signal || (status !== 0 && !output.includes("error TS"))) {
    throw new TypefoldError(
      `TypeScript ${installation.version} failed to emit: ${signal ?? complaints + output}`,
    );
  }
  return output;
}

/** An absolute path leads out of the copy. There the compiler would read unfolded text, and write beside it. */
async function refuseEscapes(
  copy: string,
  replica: Replica,
  { overlay }: ProgramRequest,
  installation: Installation,
): Promise<void> {
  const listing = await runTsc(installation, replica.root, ["--project", copy, "--listFilesOnly"]);
  const outside = listing
    .split(/\r?\n/)
    .filter((line) => path.isAbsolute(line) && !isInside(replica.root, line));
  const escape = outside.find(
    (file) => isFile(file) && (!isDeclarationFile(file) || overlay(file) !== undefined),
  );
  if (escape === undefined) return;
  throw new TypefoldError(
    `${escape} is reached by an absolute path, which keeps TypeScript 7.0 from emitting in a temporary copy. Make the path relative.`,
  );
}

/** The command line would look for a reference's declarations outside the copy. */
async function refuseAbsoluteOutputs(
  references: Tsconfig[],
  replica: Replica,
  { compiler, installation }: ReplicaContext,
): Promise<void> {
  for (const { path: file } of references) {
    const { outDir, declarationDir } = (await compiler.readTsconfig(replica.pathOf(file))).options;
    if ([outDir, declarationDir].every((place) => !place || isInside(replica.root, place))) continue;
    throw new TypefoldError(
      `${file} names an absolute output path, which keeps TypeScript ${installation.version} from emitting in a temporary copy. Make the path relative.`,
    );
  }
}

export async function emitInReplica(
  request: ProgramRequest,
  context: ReplicaContext,
): Promise<EmittedFile[]> {
  const { tsconfig, options, overlay } = request;
  const { compiler, installation } = context;
  const references =
    tsconfig.references.length > 0 ? (await readTsconfigs(compiler, tsconfig.path)).slice(1) : [];
  const replica = new Replica();
  const remove = untilInterrupted(() => replica.remove());
  try {
    const libFolder = toPosix(libFolderOf(installation));
    for (const file of context.filesRead())
      if (path.dirname(file) !== libFolder) replica.add(file, overlay(file));
    // An import finds a referenced source, and is then led to its declarations, which the overlay holds.
    for (const file of references.flatMap(({ fileNames }) => fileNames)) replica.add(file, overlay(file));
    await refuseAbsoluteOutputs(references, replica, context);

    const folder = path.dirname(tsconfig.path);
    const { declarationDir, outDir, rootDir, composite, incremental } = { ...tsconfig.options, ...options };
    const fromTsconfig = (place: unknown): string | undefined =>
      typeof place === "string" ? relativePath(folder, place) || "." : undefined;
    const copy = derivedPath(tsconfig.path, 0);
    const places = {
      declarationDir: fromTsconfig(declarationDir),
      outDir: fromTsconfig(outDir),
      rootDir: fromTsconfig(rootDir),
      tsBuildInfoFile: composite || incremental ? `${replica.root}/tsbuildinfo` : undefined,
    };
    replica.add(copy, derivedText({ ...request, options: { ...options, ...places } }));
    await refuseEscapes(replica.pathOf(copy), replica, request, installation);
    const output = await runTsc(installation, replica.root, [
      "--project",
      replica.pathOf(copy),
      "--listEmittedFiles",
    ]);
    const written = [...output.matchAll(/^TSFILE: +(.*?)\r?$/gm)].map(([, file]) => file!);
    return written.map((file) => ({ path: replica.originalOf(file), text: fs.readFileSync(file, "utf8") }));
  } finally {
    remove();
  }
}
