import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { tsconfig, versions } from "../compiler/projects.ts";
import { createProject, installed, runTsc } from "../support/project.ts";

describe.each(versions)("TypeScript %s", (typescript) => {
  test("reports on the rxjs sources exactly what tsc does", async () => {
    // Stricter than rxjs is written for, so that there is much to compare.
    const options = {
      noEmit: true,
      lib: ["esnext", "dom"],
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
      noImplicitOverride: true,
      noUnusedParameters: true,
    };
    const dir = createProject({ "tsconfig.json": tsconfig(options) }, { typescript });
    fs.cpSync(path.join(installed("rxjs"), "src"), path.join(dir, "src"), { recursive: true });
    const expected = runTsc(typescript, dir)
      .stdout.trimEnd()
      .split(/\n(?! )/);
    const found = (await checkProject({ dir })).diagnostics
      .filter(({ rule }) => rule.startsWith("TS"))
      .map(
        ({ file, line, column, severity, rule, message }) =>
          `${file}(${line},${column}): ${severity} ${rule}: ${message}`,
      );
    expect(expected.length).toBeGreaterThan(40);
    expect(found.sort()).toEqual(expected.sort());
  });
});
