// Shows Yarn's Plug'n'Play installation as `node_modules` folders of links, which every compiler understands.
// Yarn says where each package is, and has already taught `node:fs` to read inside its archives.
import Module from "node:module";
import path from "node:path";
import { remembered } from "../source/remembered.ts";
import type { FileSystem } from "./file-system.ts";

/** The part of https://yarnpkg.com/advanced/pnpapi that is used here. */
interface PnpApi {
  findPackageLocator(location: string): object | null;
  getPackageInformation(locator: object): {
    packageLocation: string;
    packageDependencies: Map<string, unknown>;
  };
  resolveToUnqualified(
    request: string,
    issuer: string,
    options: { considerBuiltins: boolean },
  ): string | null;
}

interface Dependencies {
  names: string[];
  locate(name: string): string | undefined;
}

export const usesYarnPnp = (): boolean => process.versions["pnp"] !== undefined;

/** The last `node_modules` in a path: its owner, the package or scope below it, and the rest. */
const LAST_NODE_MODULES = /^(.*)[\\/]node_modules(?:[\\/](@[^\\/]+(?:[\\/][^\\/]+)?|[^\\/]+)(.*))?$/;

/** Undefined unless `dir` is the very folder of a package or workspace. */
function dependenciesOf(dir: string): Dependencies | undefined {
  const issuer = path.join(dir, path.sep);
  const api = (Module as { findPnpApi?(from: string): PnpApi | null }).findPnpApi?.(issuer);
  const locator = api?.findPackageLocator(issuer);
  if (!api || !locator) return undefined;
  const { packageLocation, packageDependencies } = api.getPackageInformation(locator);
  if (path.resolve(packageLocation) !== path.resolve(dir)) return undefined;
  const locate = remembered((name: string): string | undefined => {
    try {
      return path.resolve(api.resolveToUnqualified(name, issuer, { considerBuiltins: false })!);
    } catch {
      return undefined;
    }
  });
  // A peer that nobody provides is listed with `null`.
  return { names: [...packageDependencies].filter(([, found]) => found).map(([name]) => name), locate };
}

export function withYarnPnp(disk: FileSystem): FileSystem {
  const dependenciesIn = remembered(dependenciesOf);

  /** Where a path really leads, or the names in a `node_modules` or scope folder that is not on disk. */
  const follow = remembered((file: string): string | string[] => {
    const [, owner, entry, rest = ""] = LAST_NODE_MODULES.exec(file) ?? [];
    if (owner === undefined) return file;
    const ownerPlace = follow(owner);
    if (typeof ownerPlace !== "string") return file;
    const onDisk = path.join(ownerPlace, file.slice(owner.length));
    const dependencies = dependenciesIn(ownerPlace);
    if (!dependencies) return onDisk;
    if (entry === undefined) return [...new Set(dependencies.names.map((name) => name.split("/")[0]!))];
    if (/^@[^\\/]+$/.test(entry)) {
      const scoped = dependencies.names.filter((name) => name.startsWith(`${entry}/`));
      // Yarn lets a package fall back on the project's dependencies, so any scope may hold something.
      return scoped.map((name) => name.slice(entry.length + 1));
    }
    const dir = dependencies.locate(entry.replace("\\", "/"));
    return dir === undefined ? onDisk : path.join(dir, rest);
  });

  const onDisk =
    <Answer>(ask: (file: string) => Answer, forMadeUp: (names: string[], file: string) => Answer) =>
    (file: string): Answer => {
      const place = follow(file);
      return typeof place === "string" ? ask(place) : forMadeUp(place, file);
    };
  return {
    kindOf: onDisk(disk.kindOf, () => "folder"),
    list: onDisk(disk.list, (names) => names.toSorted()),
    read: onDisk(disk.read, (_, file) => disk.read(file)),
    realPath: onDisk(disk.realPath, (_, file) => file),
  };
}
