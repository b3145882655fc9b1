// Checks that a package's declarations work for its consumers.
import path from "node:path";
import { loadConfig } from "../config/load.ts";
import type { Define, PortabilityOptions } from "../config/options.ts";
import { chosenProfile, resolveSettings, type Settings } from "../config/settings.ts";
import { validateConfig } from "../config/validate.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { isInNodeModules, relativePath } from "../source/paths.ts";
import type { PortabilityOutcome } from "./run.ts";
import type { CheckedPackage } from "./published/checked-package.ts";

export interface CheckPortabilityOptions extends PortabilityOptions {
  /** A package's folder or tarball. The default is the working folder. */
  dir?: string | undefined;
  /** The profile to emit with, if the declarations are not built. */
  profile?: string | undefined;
  define?: Define | undefined;
  /** The path of a configuration file. */
  config?: string | undefined;
  /** Applies the fixes that are not ambiguous, and returns the faults that remain. */
  fix?: boolean | undefined;
}

/** A configuration file is code, so that of a published package is never loaded. */
function settingsFor(
  subject: CheckedPackage,
  { config, profile, define }: CheckPortabilityOptions,
): Settings {
  const root = subject.origin === "project" ? subject.dir : process.cwd();
  const isForeign = config === undefined && isInNodeModules(root);
  const loaded = isForeign ? { config: {}, root, files: [] } : loadConfig(root, config);
  return resolveSettings(loaded, { profile: chosenProfile(profile), define });
}

/** For the command line and the plugin. Given `settings`, it reads no configuration file. */
export async function runPortability(
  options: CheckPortabilityOptions,
  settings?: Settings,
): Promise<PortabilityOutcome> {
  const { dir = ".", fix = false, assume, ignore } = options;
  validateConfig({ portability: { assume, ignore } }, "checkPortability");
  const { openPackage, publishedFolder } = await import("./published/checked-package.ts");
  // A tarball is unzipped on another thread while the rules load.
  const [subject, { run }] = await Promise.all([openPackage(dir), import("./run.ts")]);
  const resolved = settings ?? settingsFor(subject, options);
  const configured = resolved.config.portability;
  const request = {
    fix,
    assume: assume ?? configured?.assume ?? [],
    ignore: ignore ?? configured?.ignore ?? [],
  };
  const published = publishedFolder(subject);
  if (!published) return run(subject, resolved, request);
  if (fix) {
    throw new TypefoldError(
      "--fix does not change the folder that publishConfig.directory names, since a build writes it. Run without --fix, and make the fixes in the source.",
    );
  }
  const outcome = await run(published, resolved, request);
  const diagnostics = outcome.diagnostics.map((each) => ({
    ...each,
    file: relativePath(subject.dir, path.resolve(published.dir, each.file)),
  }));
  return { ...outcome, root: subject.dir, diagnostics };
}

/** Finds the faults that a package's declarations have for a strict consumer. Rejects if the check cannot run. */
export async function checkPortability(
  options: CheckPortabilityOptions = {},
): Promise<{ diagnostics: Diagnostic[] }> {
  if (typeof options !== "object" || typeof (options?.dir ?? "") !== "string") {
    throw new TypeError('Call it as checkPortability({ dir: "packages/lib" }).');
  }
  const { diagnostics } = await runPortability(options);
  return { diagnostics };
}
