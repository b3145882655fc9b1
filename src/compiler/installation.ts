// Finds the user's compiler without starting it.
import { createRequire } from "node:module";
import path from "node:path";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { isPlainObject, readJson } from "../source/json.ts";
import { isFile } from "../source/text-file.ts";
import { findPackage } from "../resolution/find-package.ts";

export interface Installation {
  /** The real path of the `typescript` package. */
  folder: string;
  version: string;
  /** TypeScript 7 is a native program with a client. Earlier versions are a library. */
  native: boolean;
}

const SUPPORTED = "typefold works with TypeScript 5.0 to 7";

/** The compiler that a project in `dir` uses, if it has one. Throws if it is not a supported one. */
export function installationAt(dir: string): Installation | undefined {
  const folder = findPackage("typescript", dir)?.dir;
  if (folder === undefined) return undefined;
  const manifest = readJson(path.join(folder, "package.json"));
  const version = String(isPlainObject(manifest) && manifest["version"]);
  const [major = 0] = version.split(".").map(Number);
  if (major >= 5 && major <= 7) {
    return { folder, version, native: major === 7 };
  }
  throw new TypefoldError(
    `TypeScript ${version} in ${folder} is not supported: ${SUPPORTED}. Install one: npm install --save-dev typescript@7`,
  );
}

export function findCompiler(dir: string): Installation {
  const installation = installationAt(dir);
  if (installation) return installation;
  throw new TypefoldError(
    `TypeScript is not installed in ${dir} or above it. ${SUPPORTED}: npm install --save-dev typescript`,
  );
}

/** The folder of the compiler's `lib.*.d.ts` files. */
export function libFolderOf({ folder, version, native }: Installation): string {
  // "@typescript/typescript6", which keeps 6 installed beside 7, only passes another package on.
  const passedOn = isFile(path.join(folder, "lib/lib.d.ts"))
    ? undefined
    : findPackage("@typescript/old", folder)?.dir;
  if (!native) return path.join(passedOn ?? folder, "lib");
  const name = `@typescript/typescript-${process.platform}-${process.arch}`;
  const platform = findPackage(name, folder)?.dir;
  if (platform) return path.join(platform, "lib");
  throw new TypefoldError(
    `TypeScript ${version} needs the package ${name}, which is missing. Install again, without omitting optional dependencies.`,
  );
}

export const executableOf = (installation: Installation): string =>
  path.join(libFolderOf(installation), process.platform === "win32" ? "tsc.exe" : "tsc");

/** Loads one of the user's tools from its folder. `specifier` is a subpath that it exports, with its name in front. */
export function loadPackage<Exports>(dir: string, specifier: string = dir): Exports {
  try {
    return createRequire(path.join(dir, "package.json"))(specifier) as Exports;
  } catch (error) {
    throw new TypefoldError(
      `The package in ${dir} cannot be loaded: ${messageOf(error).split("\n")[0]}. Install it again.`,
    );
  }
}
