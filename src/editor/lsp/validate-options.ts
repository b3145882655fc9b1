// Finds the mistakes in a profile's `lib` and `types` that only the compiler or a manifest can show.
import path from "node:path";
import type { Compiler, Tsconfig } from "../../compiler/compiler.ts";
import { isDerivedPath } from "../../compiler/derived-config.ts";
import { sourceDiagnostics } from "../../compiler/diagnostics.ts";
import { profileOptions } from "../../compiler/profile-request.ts";
import { Sources } from "../../compiler/sources.ts";
import type { Settings } from "../../config/settings.ts";

const BAD_OPTION_VALUE = 6046;

/** Throws what `check` would. */
export async function validateOptions(
  compiler: Compiler,
  tsconfig: Tsconfig,
  settings: Settings,
): Promise<void> {
  const dir = path.dirname(tsconfig.path);
  const { lib } = profileOptions(settings, dir);
  if (!lib) return;
  const program = await compiler.open({
    tsconfig: { ...tsconfig, references: [] },
    options: { lib, types: [] },
    rootFiles: [],
    overlay: () => undefined,
  });
  // Mistakes in the tsconfig itself are for the compiler's server to show.
  const errors = (await program.configDiagnostics()).filter(
    ({ code, file }) => code === BAD_OPTION_VALUE && (file === undefined || isDerivedPath(file)),
  );
  await program.release();
  sourceDiagnostics(errors, tsconfig, settings, new Sources(dir));
}
