import type { Compiler } from "./compiler.ts";
import type { Installation } from "./installation.ts";

async function startCompiler(installation: Installation, cwd: string): Promise<Compiler> {
  if (installation.native) return (await import("./native/compiler.ts")).startNative(installation, cwd);
  return (await import("./classic/compiler.ts")).startClassic(installation);
}

/** Runs `work` with a compiler, and leaves no process behind. */
export async function withCompiler<Result>(
  installation: Installation,
  cwd: string,
  work: (compiler: Compiler) => Promise<Result>,
): Promise<Result> {
  const compiler = await startCompiler(installation, cwd);
  try {
    return await work(compiler);
  } finally {
    await compiler.close();
  }
}
