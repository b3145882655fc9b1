// The `#if` branches that no profile activates. Nothing checks them.
import type { Branch } from "../../conditionals/directives/fold.ts";
import type { Finding } from "../../source/diagnostic.ts";
import type { CompiledBuild } from "../compile.ts";
import type { ProfileDiagnostic } from "../merge.ts";
import type { ProjectRule } from "../rule.ts";

/** A branch that only refuses a build is meant never to be active. */
const ONLY_AN_ERROR = /^\s*(?:\/\/\/?|\{?\s*\/\*)\s*#error\b.*\s*$/;

function unchecked({ directive: { name, argument, offset } }: Branch): Finding {
  return {
    rule: uncheckedBranch.name,
    offset,
    message: `No profile activates this ${`#${name} ${argument}`.trim()}, so nothing checks its code.`,
    help: "Add a profile that does, or delete the branch.",
  };
}

function uncheckedBranches(builds: readonly CompiledBuild[]): ProfileDiagnostic[] {
  return [...new Set(builds.flatMap((build) => [...build.files]))].flatMap((file) => {
    const having = builds.filter((build) => build.files.has(file));
    const { sources } = having[0]!.folded;
    const branches = having.flatMap((build) => build.folded.get(file)?.branches ?? []);
    const activated = new Set(
      branches.filter(({ active }) => active).map(({ directive }) => directive.offset),
    );
    const isActivated = (branch: Branch): boolean => activated.has(branch.directive.offset);
    const outermost = branches.filter(
      (branch) => !isActivated(branch) && (!branch.outer || isActivated(branch.outer)),
    );
    const profiles = having.map((build) => build.settings.profileName);
    return outermost
      .filter(({ start, end }) => !ONLY_AN_ERROR.test(sources.linesOf(file)!.text.slice(start, end)))
      .map((branch) => ({
        ...sources.locate(unchecked(branch), file),
        severity: uncheckedBranch.level,
        profiles,
      }));
  });
}

export const uncheckedBranch: ProjectRule = {
  name: "unchecked-branch",
  level: "warning",
  summary: "No profile activates an #if branch (with --coverage)",
  find: ({ builds, coverage }) => (coverage ? uncheckedBranches(builds) : []),
};
