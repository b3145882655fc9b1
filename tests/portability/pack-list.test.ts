import { execSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { packedFiles } from "../../src/portability/published/pack-list.ts";
import { temporaryFolder, writeFiles } from "../support/project.ts";

const OUTPUTS = ["dist/a.d.ts", "dist/b.d.ts", "dist/deep/c.d.ts", "main.js", "types/d.d.ts"];

test.each([
  [{ files: ["./dist/*", "!dist/b.*"], main: "./main.js" }, {}],
  [{ files: ["dist", "types/d.d.ts"] }, { ".npmignore": "types", "dist/.gitignore": "deep" }],
  [{}, { ".gitignore": "dist\r\n", "types/.npmignore": "*.ts" }],
])("lists what npm packs for %j, before the files are written and after", async (fields, ignoreFiles) => {
  const dir = temporaryFolder();
  const manifest = { name: "lib", version: "1.0.0", ...fields };
  writeFiles(dir, { "package.json": JSON.stringify(manifest), ...ignoreFiles });
  const before = await packedFiles(
    { dir, manifest },
    OUTPUTS.map((name) => path.join(dir, name)),
  );
  writeFiles(dir, Object.fromEntries(OUTPUTS.map((name) => [name, ""])));
  const [packed] = JSON.parse(
    execSync("npm pack --dry-run --json --offline", { cwd: dir, encoding: "utf8" }),
  );
  const expected = new Set(packed.files.map((file: { path: string }) => path.join(dir, file.path)));
  expect(before).toEqual(expected);
  expect(await packedFiles({ dir, manifest })).toEqual(expected);
});
