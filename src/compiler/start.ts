// Starts the user's compiler, and stops it again.
import { diskFileSystem } from "../resolution/file-system.ts";
import { usesYarnPnp } from "../resolution/yarn-pnp.ts";
import type { Compiler, CompilerLaunch } from "./compiler.ts";
import { fileCallbacks, type CompilerFiles } from "./file-callbacks.ts";
import type { Installation } from "./installation.ts";

async function startCompiler(
  installation: Installation,
  cwd: string,
  files: CompilerFiles | undefined,
  launch: CompilerLaunch,
): Promise<Compiler> {
  const callbacks = files && fileCallbacks(files);
  if (installation.native)
    return (await import("./native/compiler.ts")).startNative(
      installation,
      cwd,
      callbacks,
      launch,
      files?.tree,
    );
  return (await import("./classic/compiler.ts")).startClassic(installation, callbacks);
}

/** Runs `work` with a compiler, and leaves no process behind. With `files`, it sees those in place of the disk. */
export async function withCompiler<Result>(
  installation: Installation,
  cwd: string,
  work: (compiler: Compiler) => Promise<Result>,
  files: CompilerFiles | undefined = usesYarnPnp() ? diskFileSystem() : undefined,
  launch: CompilerLaunch = {},
): Promise<Result> {
  const compiler = await startCompiler(installation, cwd, files, launch);
  try {
    return await work(compiler);
  } finally {
    await compiler.close();
  }
}
