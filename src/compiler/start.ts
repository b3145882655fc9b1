// Starts the user's compiler, and stops it again.
import { diskFileSystem, type FileSystem } from "../resolution/file-system.ts";
import { usesYarnPnp } from "../resolution/yarn-pnp.ts";
import type { Compiler, CompilerLaunch } from "./compiler.ts";
import { fileCallbacks } from "./file-callbacks.ts";
import type { Installation } from "./installation.ts";

async function startCompiler(
  installation: Installation,
  cwd: string,
  files: FileSystem | undefined,
  launch: CompilerLaunch,
): Promise<Compiler> {
  const callbacks = files && fileCallbacks(files);
  if (installation.native)
    return (await import("./native/compiler.ts")).startNative(installation, cwd, callbacks, launch);
  return (await import("./classic/compiler.ts")).startClassic(installation, callbacks);
}

/** Runs `work` with a compiler, and leaves no process behind. With `files`, it sees those in place of the disk. */
export async function withCompiler<Result>(
  installation: Installation,
  cwd: string,
  work: (compiler: Compiler) => Promise<Result>,
  files: FileSystem | undefined = usesYarnPnp() ? diskFileSystem() : undefined,
  launch: CompilerLaunch = {},
): Promise<Result> {
  const compiler = await startCompiler(installation, cwd, files, launch);
  try {
    return await work(compiler);
  } finally {
    await compiler.close();
  }
}
