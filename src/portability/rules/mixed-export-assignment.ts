// Reports `export =` beside other exports, which compilers refuse.
import { withoutExtension } from "../../resolution/extensions.ts";
import type { AnalysisRule } from "../rule.ts";
import { listOf } from "../wording.ts";

export const mixedExportAssignment: AnalysisRule = {
  name: "mixed-export-assignment",
  level: "warning",
  summary: "`export =` stands beside other exports",
  find: ({ view }) =>
    [...view.ownFiles.keys()].flatMap((file) =>
      [...view.graph.module(file).blocks.values()].flatMap(({ node, exports }) => {
        const assignment = node.body.find(({ type }) => type === "TSExportAssignment");
        if (!assignment || exports.size === 0) return [];
        const names = listOf([...exports.keys()].map((name) => `\`${name}\``));
        return {
          about: "export =",
          identity: `${withoutExtension(file)} ${names}`,
          file,
          at: assignment.start,
          text: "export =",
          message: `\`export =\` stands beside the export of ${names}. TypeScript 5.9 and 6 refuse that (TS2309), and 7 accepts it only for types.`,
          help: "Move the other exports into a namespace that has the name of the assigned value.",
        };
      }),
    ),
};
