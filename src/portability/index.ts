// Checks that a package's declarations work for its consumers.
import path from "node:path";
import { CONFIG_NAMES, loadConfig } from "../config/load.ts";
import type { Define, PortabilityOptions } from "../config/options.ts";
import { chosenProfile, resolveSettings, type Settings } from "../config/settings.ts";
import { validateConfig } from "../config/validate.ts";
import { isFile } from "../source/text-file.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { isInNodeModules } from "../source/paths.ts";
import type { PortabilityOutcome, WorkspaceProgress } from "./outcome.ts";
import type { CheckedPackage } from "./published/checked-package.ts";

export interface CheckPortabilityOptions extends PortabilityOptions {
  /** A package's folder or tarball, or a workspace's root. The default is the working folder. */
  dir?: string | undefined;
  /** The profile to emit with, if the declarations are not built. */
  profile?: string | undefined;
  define?: Define | undefined;
  /** The path of a configuration file. */
  config?: string | undefined;
  /** Applies the fixes that are not ambiguous, and returns the diagnostics that remain. */
  fix?: boolean | undefined;
  /** Follows each export further in the search for types that consumers cannot name. */
  deep?: boolean | undefined;
}

/** A configuration file is code, so that of a published package is never loaded. A workspace's member may use the root's. */
function settingsFor(
  subject: CheckedPackage,
  top: string,
  { config, profile, define }: CheckPortabilityOptions,
): Settings {
  const hasOwn = CONFIG_NAMES.some((name) => isFile(path.join(subject.dir, name)));
  const root = subject.origin !== "project" ? process.cwd() : hasOwn ? subject.dir : top;
  const isForeign = config === undefined && isInNodeModules(root);
  const loaded = isForeign ? { config: {}, root, files: [] } : loadConfig(root, config);
  return resolveSettings(loaded, { profile: chosenProfile(profile), define });
}

/** For the command line and the plugin. A plugin's run reads no configuration file, and checks only its own package. */
export async function runPortability(
  options: CheckPortabilityOptions,
  pluginSettings?: Settings,
  onProgress?: (progress: WorkspaceProgress) => void,
): Promise<PortabilityOutcome> {
  const { dir = ".", fix = false, deep = false, assume, ignore } = options;
  validateConfig({ portability: { assume, ignore } }, "checkPortability");
  const { openPackage, publishedForm } = await import("./published/checked-package.ts");
  // A tarball is unzipped on another thread while the rules load.
  const [top, { checkPackage }, { checkWorkspace, publishedPackages, seenFrom }] = await Promise.all([
    openPackage(dir),
    import("./run.ts"),
    import("./workspace.ts"),
  ]);

  async function check(subject: CheckedPackage): Promise<PortabilityOutcome> {
    const settings = pluginSettings ?? settingsFor(subject, top.dir, options);
    const configured = settings.config.portability;
    const lists = { assume: assume ?? configured?.assume ?? [], ignore: ignore ?? configured?.ignore ?? [] };
    const published = publishedForm(subject);
    if (fix && published.dir !== subject.dir) {
      throw new TypefoldError(
        "--fix does not change the folder that publishConfig.directory names, since a build writes it. Run without --fix, and make the changes in the source.",
      );
    }
    return seenFrom(subject.dir, await checkPackage(published, { settings, fix, deep, ...lists }));
  }

  const packages = top.origin === "project" && !pluginSettings ? publishedPackages(top.dir) : [];
  if (packages.length === 0) return check(top);
  return checkWorkspace(top.dir, packages, async (each) => check(await openPackage(each)), onProgress);
}

/**
 * Finds the problems that a package's declarations have for a strict consumer. `notes` say what could not be
 * checked. Rejects if the check cannot run.
 */
export async function checkPortability(
  options: CheckPortabilityOptions = {},
): Promise<{ diagnostics: Diagnostic[]; notes: string[] }> {
  if (typeof options !== "object" || typeof (options?.dir ?? "") !== "string") {
    throw new TypeError('Call it as checkPortability({ dir: "packages/lib" }).');
  }
  const { diagnostics, notes } = await runPortability(options);
  return { diagnostics, notes };
}
