// Reports entry points that have JavaScript and no types.
import { declarationFileOf, isDeclarationFile } from "../../resolution/extensions.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { inManifest, type AnalysisRule, type PackageFinding } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";

export const untypedEntry: AnalysisRule = {
  name: "untyped-entry",
  level: "error",
  summary: "An entry point has JavaScript and no types",
  find: ({ view, runTimeEntries }) => {
    const { subject, resolver } = view.context;
    const hasMap = subject.manifest.exports !== undefined;
    const withUnpublished = new TypeResolver({
      files: resolver.files,
      typescriptVersion: resolver.typescriptVersion,
    });
    const namingAbsentTypes = view.declarations.typeless
      .filter(
        ({ target, field }) =>
          isDeclarationFile(target) && !target.includes("*") && (!hasMap || field === "exports"),
      )
      .map(({ subpath }) => subpath);
    const hiddenTypes =
      hasMap && view.entries.find(({ field, subpath }) => field !== "exports" && subpath === ".");
    return runTimeEntries.flatMap(({ subpath, key, mode, script, types }): PackageFinding | [] => {
      // Types that are named or built, but not published, are the subject of `unpublished-file`.
      const isExplained = (): boolean =>
        namingAbsentTypes.includes(subpath) ||
        (!key.includes("*") &&
          withUnpublished.resolveInPackage(subject, subpath, mode).file !== script &&
          view.declarations.entries.some(
            (entry) => entry.subpath === subpath && !view.entries.includes(entry),
          ));
      if (types !== undefined || isExplained()) return [];
      if (mode === "require" && resolver.modeOf(script) === "import") return [];
      const name = view.nameOf(script);
      const isMain = subpath === ".";
      return {
        ...inManifest(view, name, key),
        // A subpath may be meant for tools, or for its side effects.
        ...(!isMain && { severity: "warning" }),
        about: view.specifierOf({ subpath }),
        identity: isMain ? "main" : "subpaths",
        message: ([first, ...rest]) =>
          `\`${mode}\` of ${quoted(first!)} loads ${name}, which has no types. A strict consumer gets TS7016.${rest.length > 0 ? `\nAlso for ${listOf(rest.map(quoted))}` : ""}`,
        help:
          isMain && hiddenTypes
            ? `"exports" hides the "${hiddenTypes.field}" field. Publish ${declarationFileOf(name)}, or put a "types" condition before the JavaScript.`
            : `Publish ${declarationFileOf(name)}, or name the declarations under "types" in package.json.`,
      };
    });
  },
};
