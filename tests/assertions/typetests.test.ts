import path from "node:path";
import { expect, test } from "vitest";
import { repository, runTsc } from "../support/project.ts";

test.each(["5.9", "6.0", "7.0"] as const)("typetests/ compiles on TypeScript %s", (version) => {
  const { status, stdout } = runTsc(version, repository, "--project", path.join(repository, "typetests"));
  expect(stdout).toBe("");
  expect(status).toBe(0);
});
