// Refuses directives and markers in scripts that a framework compiles without Vite's plugins.
import type { PluginContext } from "rollup";
import { isFile } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import { warnIn } from "../rollup/hooks.ts";
import type { ViteBuild } from "./environments.ts";

/** The scripts at a path whose extension may be left out. */
export const scriptsAt = (base: string): string[] =>
  ["", ".js", ".jsx", ".ts", ".tsx", ".mjs", ".mts"].map((extension) => base + extension).filter(isFile);

/** Covers the scripts at `bases`, and all that they import. */
export async function guardScripts(
  context: PluginContext,
  build: ViteBuild,
  bases: readonly string[],
  bypass: Bypass,
): Promise<void> {
  const { importedFiles } = await import("../imported-files.ts");
  const files = await importedFiles(bases.flatMap(scriptsAt), build.resolver(context), { withTypes: false });
  deliver(await findBypassed(build.session, files, bypass), warnIn(context));
}
