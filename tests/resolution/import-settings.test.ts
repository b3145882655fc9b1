import path from "node:path";
import { expect, test } from "vitest";
import { readImportSettings } from "../../dist/src/resolution/import-settings.js";
import { encodeText } from "../../dist/src/source/text-file.js";
import { temporaryFolder, writeFiles } from "../support/project.ts";

test.each(["utf-8", "utf-8-bom", "utf-16le", "utf-16be"] as const)(
  "reads a tsconfig and its base in %s",
  (encoding) => {
    const dir = temporaryFolder();
    writeFiles(dir, {
      "tsconfig.json": encodeText({ encoding, text: '{ "extends": "./config/base.json", // why\r\n}' }),
      "config/base.json": encodeText({
        encoding,
        text: '{ "compilerOptions": { "module": "NodeNext", "paths": { "@/*": ["../src/*"] } } }',
      }),
    });
    const { module, paths } = readImportSettings(path.join(dir, "tsconfig.json"));
    expect(module).toBe("node");
    expect(paths.map(({ pattern, target }) => [pattern, path.resolve(target)])).toEqual([
      ["@/*", path.join(dir, "src/*")],
    ]);
  },
);
