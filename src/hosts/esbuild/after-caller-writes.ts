// Carries out `declarations` and `portability` under `write: false`, where a tool such as tsup writes the output
// after esbuild has ended. No hook comes later than that, so what needs the output waits until the process ends.
import fs from "node:fs";
import path from "node:path";
import type { BuildOptions } from "esbuild";
import type { PluginOptions } from "../../config/options.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { isInside } from "../../source/paths.ts";
import { joinMessages, type Messages } from "../../transform/build-error.ts";
import type { PluginSession } from "../../transform/session.ts";
import { checkPackage, emitDeclarations } from "../after-write.ts";
import { entryPaths } from "./loader.ts";

export const isTsup = ({ plugins }: BuildOptions): boolean =>
  plugins?.some(({ name }) => name === "modify-options") ?? false;

/** One for each plugin, which tsup uses for several formats and a watcher for several builds. */
const lastJobs = new WeakMap<PluginOptions, () => Promise<Messages>>();

function atExit(options: PluginOptions, job: () => Promise<Messages>): void {
  if (!lastJobs.has(options)) {
    process.once("beforeExit", async () => {
      const { errors, warnings } = await lastJobs.get(options)!();
      for (const message of warnings) console.warn(`typefold: warning: ${message}`);
      for (const message of errors) console.error(`typefold: error: ${message}`);
      if (errors.length > 0) process.exitCode = 1;
    });
  }
  lastJobs.set(options, job);
}

/** Whether something other than typefold has written a `.d.ts` file to the output folder in this run. */
function hasOtherDeclarations({ root, options }: PluginSession, outdir: string): boolean {
  const [folder, own] = [path.resolve(root, outdir), options.declarations?.outDir];
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return names
    .map((name) => path.join(folder, name))
    .filter((file) => isDeclarationFile(file) && !(own && isInside(path.resolve(root, own), file)))
    .some((file) => fs.statSync(file).mtimeMs > performance.timeOrigin);
}

async function checkTsupDeclarations(session: PluginSession, config: BuildOptions): Promise<Messages> {
  if (!isTsup(config) || !hasOtherDeclarations(session, config.outdir ?? "dist")) return joinMessages();
  const { warnOfOtherDeclarations } = await import("../other-declarations.ts");
  return warnOfOtherDeclarations(session, "tsup", entryPaths(config, session.root));
}

export async function afterCallerWrites(session: PluginSession, config: BuildOptions): Promise<Messages> {
  const emitted = await emitDeclarations(session);
  if (emitted.errors.length === 0 && (session.options.portability || isTsup(config))) {
    atExit(session.options, async () =>
      joinMessages(await checkTsupDeclarations(session, config), await checkPackage(session)),
    );
  }
  return emitted;
}
