// Instances of classes, shipped through `precompile.serializers`.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { build, BUNDLERS } from "../support/bundlers.ts";
import { createProject, repository } from "../support/project.ts";

const manual = fs.readFileSync(path.join(repository, "docs/precompile.md"), "utf8");
const files = {
  "package.json": '{"type":"module"}',
  "typefold.config.json": '{"precompile":{"serializers":["./src/money-serializer.ts"]}}',
  "src/money-serializer.ts": /```ts\n(\/\/ src\/money-serializer.*?)```/s.exec(manual)![1]!,
  "src/money.ts":
    "export class Money { #cents: bigint; constructor(cents: bigint) { this.#cents = cents; } get cents() { return this.#cents; } }",
  "src/deep/fee.ts":
    'import {\n  precompile,\n} from "typefold"\nimport { Money } from "../money.ts";\nexport const fee = precompile(new Money(5n));',
  "main.ts": `import { precompile } from "typefold";
    import { fee } from "./src/deep/fee.ts";
    import { Money } from "./src/money.ts";
    const prices = precompile(() => { const total = new Money(fee.cents * 2n); return new Map([["a", total], ["b", total]]); });
    console.log(fee.cents, prices.get("a") instanceof Money, prices.get("a") === prices.get("b"), prices.get("a")!.cents);`,
};

test.each(BUNDLERS)("an instance ships, and serves other calls too, in %s", async (bundler) => {
  const built = await build(bundler, createProject(files));
  expect(built.run()).toBe("5n true true 10n");
  expect(built.code).not.toContain("* 2n");
});

test.each([
  [{ "typefold.config.json": "{}" }, /an instance of Money.*precompile\.serializers/],
  [
    { "src/money-serializer.ts": "export const serialize = () => 1;" },
    /money-serializer\.ts is in precompile\.serializers, but exports no function named deserialize/,
  ],
  [{ "typefold.config.json": '{"precompile":{"serializers":["./absent.ts"]}}' }, /absent\.ts/],
])("says what is missing (%#)", async (changes, message) => {
  await expect(build("esbuild", createProject({ ...files, ...changes }))).rejects.toThrow(message);
});
