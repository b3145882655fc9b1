// Says once for each language that its components were skipped, because its tools are missing.
import { componentLanguageOf } from "../../compiler/sources.ts";
import { exclusionOf } from "../../compiler/profile-files.ts";
import { profilesOf } from "../merge.ts";
import type { ProjectRule } from "../rule.ts";

export const uncheckedComponent: ProjectRule = {
  name: "unchecked-component",
  level: "warning",
  summary: "Components were skipped, because their language's tools are missing",
  find({ builds, imports }) {
    const exclusions = builds.map(({ settings }) => exclusionOf(settings));
    const skipped = imports.tsconfigs.flatMap(({ skippedComponents = [] }) => skippedComponents);
    return Object.entries({ vue: "Vue", svelte: "Svelte" }).flatMap(([language, name]) => {
      const own = skipped.filter(({ files }) => componentLanguageOf(files[0]!) === language);
      const files = [...new Set(own.flatMap((each) => each.files))].filter((file) =>
        exclusions.some((isExcluded) => !isExcluded(file)),
      );
      if (files.length === 0) return [];
      const subject =
        files.length === 1 ? `1 ${name} component was` : `${files.length} ${name} components were`;
      const finding = {
        rule: uncheckedComponent.name,
        severity: uncheckedComponent.level,
        offset: 0,
        message: `${subject} skipped: ${own[0]!.reason}`,
      };
      return { ...builds[0]!.folded.sources.locate(finding, files[0]!), profiles: profilesOf(builds) };
    });
  },
};
