// Lists the files of the tsconfig that no profile reaches. Nothing checks them.
import { profilesOf } from "../merge.ts";
import type { ProjectRule } from "../rule.ts";

export const uncheckedFile: ProjectRule = {
  name: "unchecked-file",
  level: "warning",
  summary: "No profile reaches a file (with --coverage)",
  find({ builds, imports, coverage }) {
    if (!coverage) return [];
    const { sources } = builds[0]!.folded;
    const finding = {
      rule: uncheckedFile.name,
      severity: uncheckedFile.level,
      offset: 0,
      message: "No profile reaches this file, so nothing checks it.",
      help: "Add it to a profile's `entry`, take it out of an `exclude`, or delete it.",
    };
    return [...new Set(imports.tsconfigs.flatMap(({ fileNames }) => fileNames))]
      .filter((file) => sources.isChecked(file) && !builds.some((build) => build.checks(file)))
      .map((file) => ({ ...sources.locate(finding, file), profiles: profilesOf(builds) }));
  },
};
