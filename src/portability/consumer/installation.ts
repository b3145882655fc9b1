// A consumer's project, made up in memory: the package's published files and declared dependencies, and nothing else.
// It is laid out as pnpm does it without hoisting. Each package has a slot of its own, beside links to what it needs.
import path from "node:path";
import { declarationFileOf } from "../../resolution/extensions.ts";
import type { FileSystem } from "../../resolution/file-system.ts";
import { declaredPackages, isPeer, listsDependency, shipsWith } from "../../resolution/manifest.ts";
import { packageTypedBy, splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { isInside, relativePath } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";

interface Slot {
  name: string;
  /** Where the package really is. */
  dir: string;
  /** Where the consumer has it. */
  place: string;
}

/** What a path of the consumer stands for. A folder that only holds others has no slot. */
type Target = { slot: Slot; rest: string[] } | { slot?: undefined };

/** The package's own slot stands apart, so that its files can be listed before its dependencies are known. */
const storeOf = (index: number): string => (index === 0 ? ".own.store" : ".store");

export class ConsumerInstallation {
  readonly root = path.resolve("/typefold-consumer");
  /** The name that the consumer imports the package by. */
  readonly name: string;
  readonly #view: DeclarationGraph;
  readonly #libFolder: string;
  readonly #slots: Slot[] = [];
  readonly #written = new Map<string, string>();
  /** Sources that are entry points are shown as their declarations. These are the sources, by their new names. */
  readonly #renamed = new Map<string, string>();

  constructor(view: DeclarationGraph, libFolder: string) {
    const { dir, manifest } = view.context.subject;
    this.#view = view;
    this.#libFolder = path.resolve(libFolder);
    this.name = manifest.name ?? "package";
    this.#slotOf(this.name, dir);
    for (const [file, { source }] of view.declarations.emitted)
      if (file === source) this.#renamed.set(declarationFileOf(file), file);
    const dependencies = { ...manifest.peerDependencies, [this.name]: "*" };
    this.write("package.json", JSON.stringify({ type: "module", dependencies }));
    this.write("tsconfig.json", '{ "files": ["package.json"] }');
  }

  /** Adds a file of the consumer's own, and returns its path. */
  write(name: string, text: string): string {
    this.#written.set(path.join(this.root, name), text);
    return path.join(this.root, name);
  }

  writtenFiles(): string[] {
    return [...this.#written.keys()];
  }

  /** Where the consumer has the package. */
  get ownPlace(): string {
    return this.#slots[0]!.place;
  }

  /** The paths that may exist in one of the package's folders. */
  entriesOf(folder: string): string[] {
    const real = path.join(this.#slots[0]!.dir, path.relative(this.ownPlace, folder));
    return this.#realFiles.list(real).map((name) => {
      const isRenamed = this.#renamed.get(declarationFileOf(path.join(real, name))) === path.join(real, name);
      return path.join(folder, isRenamed ? declarationFileOf(name) : name);
    });
  }

  /** The paths at which the consumer or the package may find other packages, and the store that holds those. */
  otherPackages(): string[] {
    const { subject, assumedTypes } = this.#view.context;
    const assumed = assumedTypes.map((each) => splitSpecifier(each)?.name ?? each);
    const names = [...declaredPackages(subject.manifest), ...assumed, ...assumed.map(typesPackageOf)].filter(
      (name) => name !== this.name,
    );
    const folders = [path.join(this.root, "node_modules"), this.#folderOfSlot(0)];
    return [
      path.join(this.root, "node_modules", storeOf(1)),
      ...folders.flatMap((folder) => names.map((name) => path.join(folder, name))),
    ];
  }

  /** The real file behind one that the compiler names. Undefined for the consumer's own files and the libs. */
  originalOf(file: string): string | undefined {
    const target = this.#targetOf(path.resolve(file));
    if (!target?.slot) return undefined;
    const original = path.join(target.slot.dir, ...target.rest);
    return this.#renamed.get(original) ?? original;
  }

  /** Where the consumer has a real file, if it has met its package. */
  placeOf(file: string): string | undefined {
    const [slot] = this.#slots
      .filter(({ dir }) => isInside(dir, file))
      .sort((a, b) => b.dir.length - a.dir.length);
    const shown = this.#renamed.get(declarationFileOf(file)) === file ? declarationFileOf(file) : file;
    return slot && path.join(slot.place, path.relative(slot.dir, shown));
  }

  /** The installed package that holds a file which the compiler names. */
  ownerOf(file: string): { name: string; dir: string } | undefined {
    return this.#targetOf(path.resolve(file))?.slot;
  }

  /** Whether the consumer installs this package itself. */
  hasDirectly(name: string): boolean {
    const { subject, isAssumed } = this.#view.context;
    return isAssumed(name) || [name, packageTypedBy(name)].some((each) => isPeer(subject.manifest, each));
  }

  readonly files: FileSystem = {
    kindOf: (file) => {
      if (this.#written.has(file)) return "file";
      if (isInside(this.#libFolder, file)) return this.#realFiles.kindOf(file);
      const target = this.#targetOf(file);
      if (!target?.slot) return target && "folder";
      const real = path.join(target.slot.dir, ...target.rest);
      if (this.#renamed.get(declarationFileOf(real)) === real) return undefined;
      const { files } =
        target.slot === this.#slots[0] ? this.#view.context.published : this.#view.context.resolver;
      return files.kindOf(this.#renamed.get(real) ?? real);
    },
    // The consumer's tsconfig names every file, so the compiler has no folder to search.
    list: () => [],
    read: (file) => {
      const original = this.originalOf(file);
      if (original === undefined) return this.#written.get(file) ?? this.#realFiles.read(file);
      const text = this.#realFiles.read(original);
      if (this.#renamed.size === 0 || original !== path.join(this.#slots[0]!.dir, "package.json"))
        return text;
      return text.replace(
        /"[^"]*(?<!\.d)\.(?:[cm]?ts|tsx)"/g,
        (name) => `${declarationFileOf(name.slice(0, -1))}"`,
      );
    },
    realPath: (file) => {
      const target = this.#targetOf(file);
      return target?.slot ? path.join(target.slot.place, ...target.rest) : file;
    },
  };

  get #realFiles(): FileSystem {
    return this.#view.context.resolver.files;
  }

  #folderOfSlot(index: number): string {
    return path.join(this.root, "node_modules", storeOf(index), `${index}`, "node_modules");
  }

  #slotOf(name: string, dir: string): Slot {
    const known = this.#slots.find((slot) => slot.dir === dir);
    if (known) return known;
    const place = path.join(this.#folderOfSlot(this.#slots.length), name);
    this.#slots.push({ name, dir, place });
    return this.#slots.at(-1)!;
  }

  /** The package that `name` means in a slot, or in the consumer's own code. */
  #linkIn(from: Slot | undefined, name: string): Slot | undefined {
    const { subject, resolver } = this.#view.context;
    const own = this.#slots[0]!;
    if (name === (from ?? own).name) return from ?? own;
    const mayUse = (slot: Slot): boolean =>
      shipsWith(subject.manifest, name) ||
      (slot !== own &&
        // A dependency finds whatever is installed, except what only the package's author has.
        (shipsWith(resolver.manifestIn(slot.dir) ?? {}, name) ||
          !listsDependency(subject.manifest, "devDependencies", name)));
    const isVisible = from
      ? mayUse(from)
      : this.#view.context.isAssumed(name) || (this.hasDirectly(name) && shipsWith(subject.manifest, name));
    const found = isVisible ? resolver.findPackage(name, (from ?? own).dir) : undefined;
    return found && this.#slotOf(name, found.dir);
  }

  readonly #targetOf = remembered((file: string): Target | undefined => {
    if (!isInside(this.root, file)) return undefined;
    let [first, ...segments] = relativePath(this.root, file).split("/");
    if (first !== "node_modules") return first === "" ? {} : undefined;
    let from: Slot | undefined;
    if (segments[0] === storeOf(0) || segments[0] === storeOf(1)) {
      if (segments.length === 1) return {};
      from = this.#slots[Number(segments[1])];
      if (!from || segments[0] !== storeOf(Number(segments[1]))) return undefined;
      if ((segments[2] ?? "node_modules") !== "node_modules") return undefined;
      segments = segments.slice(3);
    }
    const length = segments[0]?.startsWith("@") ? 2 : 1;
    if (segments.length < length) return {};
    const rest = segments.slice(length);
    // What is installed inside a package is reached through its slot.
    const slot =
      rest[0] === "node_modules" ? undefined : this.#linkIn(from, segments.slice(0, length).join("/"));
    return slot && { slot, rest };
  });
}

/** A compiler's message, with packages named in place of the made-up paths. */
export const withoutConsumerPaths = (message: string): string =>
  message.replace(/[^\s'"`(]*(?:\.store\/\d+|typefold-consumer)\/node_modules\//g, "");
