// A consumer's project, made up in memory: the package's published files and declared dependencies, and nothing else.
// It is laid out as pnpm does it without hoisting. Each package has a slot of its own, beside links to what it needs.
import path from "node:path";
import { declarationFileOf } from "../../resolution/extensions.ts";
import type { EntryKind, FileSystem } from "../../resolution/file-system.ts";
import {
  declaredPackages,
  isPeer,
  listsDependency,
  shipsWith,
  type Manifest,
} from "../../resolution/manifest.ts";
import { packageTypedBy, splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { isInside } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";

export interface Slot {
  name: string;
  /** Where the package really is. */
  dir: string;
  /** Where the consumer has it. */
  place: string;
  /** The `node_modules` folder that holds it and its links. */
  folder: string;
}

/** What a path of the consumer stands for. A folder that only holds others has no slot. */
type Target = { slot: Slot; rest: string[] } | { slot?: undefined; rest?: undefined };

/** The packages that are listed ahead of time stand apart from those that are met later. */
const [LISTED_STORE, OTHER_STORE] = [".listed.store", ".store"];

export class ConsumerInstallation {
  readonly root = path.resolve("/typefold-consumer");
  /** The name that the consumer imports the package by. */
  readonly name: string;
  readonly ownSlot: Slot;
  readonly otherStore = path.join(this.root, "node_modules", OTHER_STORE);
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
    this.ownSlot = this.#slotOf(this.name, dir, LISTED_STORE);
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

  /** What a package's folder holds. */
  entriesOf(folder: string): { entry: string; kind: EntryKind }[] {
    const { slot, rest } = this.#targetOf(folder) as Target & { slot: Slot };
    const dir = path.join(slot.dir, ...rest);
    const files = this.#filesOf(slot);
    return files.list(dir).flatMap((name) => {
      const real = dir + path.sep + name;
      const kind = rest.length === 0 && name === "node_modules" ? undefined : files.kindOf(real);
      const shown = this.#isRenamed(real) ? declarationFileOf(name) : name;
      return kind ? { entry: folder + path.sep + shown, kind } : [];
    });
  }

  /** The packages that a slot's manifest names, or those that the consumer installs. */
  namesDeclaredIn(slot: Slot | undefined): string[] {
    if (slot) return declaredPackages(this.manifestOf(slot));
    const assumed = this.#view.context.assumedTypes.map((each) => splitSpecifier(each)?.name ?? each);
    return [this.name, ...this.namesDeclaredIn(this.ownSlot), ...assumed, ...assumed.map(typesPackageOf)];
  }

  manifestOf(slot: Slot): Manifest {
    const { subject, resolver } = this.#view.context;
    return slot === this.ownSlot ? subject.manifest : (resolver.manifestIn(slot.dir) ?? {});
  }

  /** Where a slot, or the consumer's own code, looks for a package first. */
  linkPath(from: Slot | undefined, name: string): string {
    return path.join(from?.folder ?? path.join(this.root, "node_modules"), name);
  }

  isLinked(from: Slot | undefined, name: string): boolean {
    return this.#linkedFolder(from, name) !== undefined;
  }

  /** The slot of a linked package, for a list of its files. Undefined if it has been met already, and so is not listed. */
  listedSlot(from: Slot | undefined, name: string): Slot | undefined {
    const slot = this.#slotOf(name, this.#linkedFolder(from, name)!, LISTED_STORE);
    return isInside(this.otherStore, slot.place) ? undefined : slot;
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
    const shown = this.#isRenamed(file) ? declarationFileOf(file) : file;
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
      if (this.#isRenamed(real)) return undefined;
      return this.#filesOf(target.slot).kindOf(this.#renamed.get(real) ?? real);
    },
    // The consumer's tsconfig names every file, so the compiler has no folder to search.
    list: () => [],
    read: (file) => {
      const original = this.originalOf(file);
      if (original === undefined) return this.#written.get(file) ?? this.#realFiles.read(file);
      const text = this.#realFiles.read(original);
      if (this.#renamed.size === 0 || original !== path.join(this.ownSlot.dir, "package.json")) return text;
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

  #filesOf(slot: Slot): FileSystem {
    return slot === this.ownSlot ? this.#view.context.published.files : this.#realFiles;
  }

  #isRenamed(source: string): boolean {
    return this.#renamed.size > 0 && this.#renamed.get(declarationFileOf(source)) === source;
  }

  #slotOf(name: string, dir: string, store: string): Slot {
    const known = this.#slots.find((slot) => slot.dir === dir);
    if (known) return known;
    const folder = path.join(this.root, "node_modules", store, `${this.#slots.length}`, "node_modules");
    this.#slots.push({ name, dir, folder, place: path.join(folder, name) });
    return this.#slots.at(-1)!;
  }

  /** The real folder of the package that `name` means in a slot, or in the consumer's own code. */
  #linkedFolder(from: Slot | undefined, name: string): string | undefined {
    const { subject, resolver, isAssumed } = this.#view.context;
    const { name: nameOfFrom, dir } = from ?? this.ownSlot;
    if (name === nameOfFrom) return dir;
    const mayUse = (slot: Slot): boolean =>
      shipsWith(subject.manifest, name) ||
      (slot !== this.ownSlot &&
        // A dependency finds whatever is installed, except what only the package's author has.
        (shipsWith(this.manifestOf(slot), name) ||
          !listsDependency(subject.manifest, "devDependencies", name)));
    const isVisible = from
      ? mayUse(from)
      : isAssumed(name) || (this.hasDirectly(name) && shipsWith(subject.manifest, name));
    return isVisible ? resolver.findPackage(name, dir)?.dir : undefined;
  }

  readonly #targetOf = remembered((file: string): Target | undefined => {
    if (!isInside(this.root, file)) return undefined;
    let [first, ...segments] = file.slice(this.root.length + 1).split(path.sep);
    if (first !== "node_modules") return first === "" ? {} : undefined;
    let from: Slot | undefined;
    if (segments[0] === LISTED_STORE || segments[0] === OTHER_STORE) {
      if (segments.length === 1) return {};
      from = this.#slots[Number(segments[1])];
      if (from?.folder !== path.join(this.root, first, segments[0], segments[1]!, first)) return undefined;
      if ((segments[2] ?? "node_modules") !== "node_modules") return undefined;
      segments = segments.slice(3);
    }
    const length = segments[0]?.startsWith("@") ? 2 : 1;
    if (segments.length < length) return {};
    const rest = segments.slice(length);
    // What is installed inside a package is reached through its slot.
    const name = segments.slice(0, length).join("/");
    const dir = rest[0] === "node_modules" ? undefined : this.#linkedFolder(from, name);
    return dir === undefined ? undefined : { slot: this.#slotOf(name, dir, OTHER_STORE), rest };
  });
}

/** A compiler's message, with packages named in place of the made-up paths. */
export const withoutConsumerPaths = (message: string): string =>
  message.replace(/[^\s'"`(]*(?:\.store\/\d+|typefold-consumer)\/node_modules\//g, "");
