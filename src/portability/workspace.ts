// Checks each published package of a workspace, and joins the outcomes.
import path from "node:path";
import { PackageFinder } from "../resolution/find-package.ts";
import { workspaceMembers } from "../resolution/workspace.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { relativePath } from "../source/paths.ts";
import { UntypedPackageError } from "./published/declarations.ts";
import type { PortabilityOutcome, WorkspaceProgress } from "./outcome.ts";

/** The folders to check. Empty unless `root` has members that are published. */
export function publishedPackages(root: string): string[] {
  const finder = new PackageFinder();
  const members = workspaceMembers(root).filter((dir) => !finder.manifestIn(dir)?.private);
  const { name, private: isPrivate } = finder.manifestIn(root) ?? {};
  return members.length > 0 && name !== undefined && !isPrivate ? [root, ...members] : members;
}

/** The same outcome, with its files relative to `root`. */
export function seenFrom(root: string, outcome: PortabilityOutcome): PortabilityOutcome {
  const moved = (file: string): string => relativePath(root, path.resolve(outcome.root, file));
  const diagnostics = outcome.diagnostics.map((each) => ({ ...each, file: moved(each.file) }));
  return { ...outcome, root, diagnostics, changed: outcome.changed.map(moved) };
}

export async function checkWorkspace(
  root: string,
  packages: readonly string[],
  check: (dir: string) => Promise<PortabilityOutcome>,
  onProgress: (progress: WorkspaceProgress) => void = () => {},
): Promise<PortabilityOutcome> {
  const outcomes: PortabilityOutcome[] = [];
  const diagnostics: Diagnostic[] = [];
  const notes = new Map<string, string[]>();
  const note = (text: string, name: string): unknown =>
    notes.get(text)?.push(name) ?? notes.set(text, [name]);
  for (const [done, dir] of packages.entries()) {
    const name = relativePath(root, dir) || ".";
    onProgress({ done, total: packages.length, running: [name] });
    try {
      const outcome = seenFrom(root, await check(dir));
      outcomes.push(outcome);
      diagnostics.push(...outcome.diagnostics);
      for (const text of outcome.notes) note(text, name);
    } catch (error) {
      // One package that cannot be checked fails the run, but does not keep the others from being checked.
      if (!(error instanceof TypefoldError)) throw error;
      const file = relativePath(root, path.join(dir, "package.json"));
      const message = error.message.replaceAll(root + path.sep, "");
      if (error instanceof UntypedPackageError) note("No types are published, so nothing was checked.", name);
      else diagnostics.push({ rule: "not-checked", severity: "error", file, line: 1, column: 1, message });
    }
  }
  if (outcomes.length === 0 && diagnostics.length === 0)
    throw new TypefoldError("No package that this workspace publishes has types.");
  const sum = (count: "entryCount" | "fileCount"): number =>
    outcomes.reduce((total, each) => total + each[count], 0);
  return {
    diagnostics,
    root,
    isProject: true,
    kind: "workspace",
    packageCount: outcomes.length,
    entryCount: sum("entryCount"),
    fileCount: sum("fileCount"),
    notes: [...notes].map(([text, names]) => `${names.join(", ")}: ${text}`),
    changed: outcomes.flatMap(({ changed }) => changed),
  };
}
