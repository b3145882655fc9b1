// Finds installed packages by name, and the packages around a file.
import path from "node:path";
import { foldersUpFrom } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { diskFileSystem, type FileSystem } from "./file-system.ts";
import { lenientManifest, type Manifest, type Package } from "./manifest.ts";

export type ImportMode = "import" | "require";

export interface InstalledPackage extends Package {
  /** The name that it is installed by, such as "@types/react". */
  name: string;
}

/** It remembers what it has read, so make a new one to see changes. */
export class PackageFinder {
  readonly files: FileSystem;

  constructor(files: FileSystem = diskFileSystem()) {
    this.files = files;
  }

  /** The manifest in exactly this folder. */
  readonly manifestIn = remembered((dir: string): Manifest | undefined => {
    const file = path.join(dir, "package.json");
    return this.files.kindOf(file) === "file" ? lenientManifest(this.files.read(file)) : undefined;
  });

  /** The packages whose folders hold `file`, nearest first, as far as a `node_modules` folder. */
  *packagesAround(file: string): Generator<Package> {
    for (const dir of foldersUpFrom(path.dirname(file))) {
      if (path.basename(dir) === "node_modules") return;
      const manifest = this.manifestIn(dir);
      if (manifest) yield { dir, manifest };
    }
  }

  /** The package that `file` belongs to. A package.json without a name only marks a folder's module format. */
  packageOf(file: string): Package | undefined {
    const around = [...this.packagesAround(file)];
    return around.find(({ manifest }) => manifest.name !== undefined) ?? around[0];
  }

  /** The installed package that `name` means in the folder `from`. */
  findPackage(name: string, from: string): InstalledPackage | undefined {
    for (const folder of foldersUpFrom(from)) {
      const linked = path.join(folder, "node_modules", name);
      if (this.files.kindOf(linked) !== "folder") continue;
      const dir = this.files.realPath(linked);
      return { name, dir, manifest: this.manifestIn(dir) ?? {} };
    }
    return undefined;
  }

  /** How Node would load `file`. */
  modeOf(file: string): ImportMode {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file) ? "import" : "require";
    const [scope] = this.packagesAround(file);
    return scope?.manifest.type === "module" ? "import" : "require";
  }
}

export const findPackage = (name: string, from: string): InstalledPackage | undefined =>
  new PackageFinder().findPackage(name, from);
