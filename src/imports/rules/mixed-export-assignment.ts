// Reports `export =` beside exported types, which only TypeScript 7 accepts.
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import type { BuildFile } from "../build-file.ts";
import { mergeIntoNamespace } from "../fixes/merge-namespace.ts";
import { FIX_HINT, type ImportFinding, type ImportRule } from "../rule.ts";

export const ASSIGNMENT_BESIDE_EXPORTS = 2309;

function exportsOnlyTypes({ module: { top }, build }: BuildFile): boolean {
  const found = [...top.exports.values()].flat().flatMap((target) => build.modules.graph.follow(target, top));
  return top.exports.size > 0 && found.every(({ declared, typeOnly }) => typeOnly || !declared.isValue);
}

function findingsIn(version: BuildFile, versions: readonly BuildFile[]): ImportFinding[] {
  if (
    !version.build.isReported ||
    !/\bexport\s*=/.test(version.folded.code) ||
    !isTypeScriptFile(version.file)
  )
    return [];
  const assignment = version.module.tree.program.body.find(({ type }) => type === "TSExportAssignment");
  // Every compiler refuses exported values there, and says so itself.
  if (!assignment || !exportsOnlyTypes(version)) return [];
  const offset = assignment.start;
  const isRefused = version.errors.some(
    (each) => each.code === ASSIGNMENT_BESIDE_EXPORTS && each.offset === offset,
  );
  const fix = mergeIntoNamespace(versions, offset);
  const finding = {
    severity: isRefused ? ("error" as const) : ("warning" as const),
    offset,
    message:
      "`export =` stands beside exported types. TypeScript 5.9 and 6 refuse that (TS2309), also in the declarations that 7 writes.",
    help: fix
      ? `${fix.title}. ${FIX_HINT}`
      : "Export the types from a namespace that has the name of the assigned value.",
  };
  return [{ in: version, end: assignment.end, ...finding, fix, replaces: [ASSIGNMENT_BESIDE_EXPORTS] }];
}

export const mixedExportAssignment: ImportRule = {
  name: "mixed-export-assignment",
  level: "warning",
  summary: "`export =` stands beside exported types",
  fixes: "moves the types into a namespace",
  find: (versions) => versions.flatMap((version) => findingsIn(version, versions)),
};
