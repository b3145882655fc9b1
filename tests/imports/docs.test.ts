import fs from "node:fs";
import path from "node:path";
import { describe } from "vitest";
import { repository } from "../support/project.ts";
import { testCases } from "./cases.ts";
import { declaring, STYLE_PACKAGES } from "./packages.ts";

const examplesIn = (page: string) =>
  [...fs.readFileSync(path.join(repository, "docs", page), "utf8").matchAll(/```ts\n([^]*?)```/g)].map(
    ([, code]) => code!,
  );

describe("the examples in the docs", () => {
  const [base, index, before, after] = examplesIn("imports.md");
  const [hoisted, declared] = examplesIn("rules/undeclared-import.md");
  const [cycle, direct] = examplesIn("rules/barrel-cycle.md");
  const [barrel, box] = cycle!.split("// box.ts\n");
  testCases(
    { files: { "package.json": declaring(["style-kit"]), ...STYLE_PACKAGES } },
    {
      imports: {
        files: { "shapes/base.ts": base!, "index.ts": index!, "widgets/box.ts": before! },
        fixed: { "widgets/box.ts": after! },
      },
      "undeclared-import": {
        files: { "a.ts": hoisted! },
        fixed: { "a.ts": hoisted!.replace(/^.*?;/, declared!.trim()) },
      },
      "barrel-cycle": {
        files: { "index.ts": barrel!, "box.ts": box!, "base.ts": "export class Base {}" },
        fixed: { "box.ts": box!.replace(/^.*\n/, direct!) },
      },
    },
  );
});
