import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createProject, installed, link, repository, runNode } from "../support/project.ts";
import { compile } from "./compile.ts";

function runExample(edit = (store: string) => store) {
  const dir = createProject({}, { typescript: "6.0", packages: ["vitest"] });
  fs.cpSync(path.join(repository, "examples/type-tests"), dir, { recursive: true });
  link(path.join(dir, "node_modules/.bin/tsc"), path.join(installed("ts6"), "bin/tsc"));
  const store = path.join(dir, "src/store.ts");
  fs.writeFileSync(store, edit(fs.readFileSync(store, "utf8")));
  const PATH = [path.join(dir, "node_modules/.bin"), process.env.PATH].join(path.delimiter);
  const vitest = path.join(installed("vitest"), "vitest.mjs");
  const { status, stdout, stderr } = runNode(dir, [vitest, "run", "--typecheck"], { PATH, NO_COLOR: "1" });
  return { status, output: stdout + stderr };
}

test("the example passes under vitest --typecheck", () => {
  const { status, output } = runExample();
  expect(output).toMatch(/Tests\s+2 passed/);
  expect(status).toBe(0);
});

test("it fails, with the path, once the type changes", () => {
  const { status, output } = runExample((store) => store.replace("readonly id", "id"));
  // vitest drops the colons from the compiler's message.
  expect(output).toMatch(/\.id:? readonly in expected only/);
  expect(status).toBe(1);
});

test("the examples in the docs compile", () => {
  const page = fs.readFileSync(path.join(repository, "docs/type-tests.md"), "utf8");
  const blocks = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [`${index}.ts`, code!]);
  expect(blocks.length).toBeGreaterThan(2);
  expect(compile("7.1", Object.fromEntries(blocks)).errors).toEqual([]);
});
