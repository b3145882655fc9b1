// Lists the consumer's files ahead of time. TypeScript 7.1 would otherwise ask about ten paths for each file of each program.
import type { FileTree } from "../../compiler/file-callbacks.ts";
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import { splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { TypefoldError } from "../../source/errors.ts";
import type { ConsumerInstallation, Slot } from "./installation.ts";

/** Beyond this much, to list a folder that may never be loaded costs more than to be asked about it. */
const BUDGET = { entries: 30_000, characters: 24_000_000 };

/** It may match too much, which only lists a package in vain. */
const SPECIFIER =
  /\b(?:from|import|require|module|types)(?:[\s(=]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["']([@\w][^"'\n]*)/g;
const JSON_STRING = /"([@\w][^"]*)"/g;

interface Listing {
  files: string[];
  askedAbout: string[];
}

class TreeBuilder {
  readonly tree = {
    texts: new Map<string, string>(),
    links: new Map<string, string>(),
    askedAbout: [] as string[],
  };
  readonly #installation: ConsumerInstallation;
  readonly #room = { ...BUDGET };

  constructor(installation: ConsumerInstallation) {
    this.#installation = installation;
  }

  /** Adds the links in a slot, or beside the consumer's own code, and returns the packages that they lead to. */
  addLinks(from: Slot | undefined, used: ReadonlySet<string>): Slot[] {
    const installation = this.#installation;
    const names = new Set([...installation.namesDeclaredIn(from), ...used]);
    return [...names].flatMap((name) => {
      const link = installation.linkPath(from, name);
      if (link === from?.place || !installation.isLinked(from, name)) return [];
      const slot = used.has(name) ? installation.listedSlot(from, name) : undefined;
      if (slot) this.tree.links.set(link, slot.place);
      else this.tree.askedAbout.push(link);
      return slot ?? [];
    });
  }

  /** Adds a package's files, and returns the packages that they name. Undefined if it is asked about as a whole. */
  addPackage(slot: Slot): Set<string> | undefined {
    const listing: Listing = { files: [], askedAbout: [] };
    const isWhole = this.#list(slot.place, listing) !== undefined;
    const texts = this.#read(listing);
    // A dependency may import whatever is installed, so its links are only known once all its files are read.
    if (slot !== this.#installation.ownSlot && !(isWhole && texts.size === listing.files.length)) {
      this.tree.askedAbout.push(this.#installation.linkPath(slot, "."));
      return undefined;
    }
    const { imports = {}, peerDependencies = {} } = this.#installation.manifestOf(slot);
    const matches = [...JSON.stringify(imports).matchAll(JSON_STRING)];
    for (const [file, text] of texts) {
      this.tree.texts.set(file, text);
      if (isTypeScriptFile(file)) matches.push(...text.matchAll(SPECIFIER));
    }
    this.tree.askedAbout.push(...listing.askedAbout);
    const specifiers = new Set(matches.map(([, specifier]) => specifier!));
    const names = [...specifiers].flatMap((specifier) => splitSpecifier(specifier)?.name ?? []);
    // The compiler reads the manifest of each peer.
    return new Set([...names, ...names.map(typesPackageOf), ...Object.keys(peerDependencies)]);
  }

  /** Tells whether the folder holds TypeScript. Undefined if a part of it was not looked at. */
  #list(folder: string, listing: Listing): boolean | undefined {
    let [hasTypes, isWhole] = [false, true];
    for (const { entry, kind } of this.#installation.entriesOf(folder)) {
      this.#room.entries--;
      if (kind === "file") {
        listing.files.push(entry);
        hasTypes ||= isTypeScriptFile(entry);
        continue;
      }
      const before = [listing.files.length, listing.askedAbout.length] as const;
      const isSkipped = this.#room.entries < 0 || /[\\/](?:\.git|node_modules)$/.test(entry);
      const inner = isSkipped ? undefined : this.#list(entry, listing);
      isWhole &&= inner !== undefined;
      hasTypes ||= inner === true;
      if (isSkipped || inner === false) {
        [listing.files.length, listing.askedAbout.length] = before;
        listing.askedAbout.push(entry);
      }
    }
    return isWhole ? hasTypes : undefined;
  }

  /** The compiler reads only TypeScript and JSON. A file that is not read now is asked about. */
  #read({ files, askedAbout }: Listing): Map<string, string> {
    const texts = new Map<string, string>();
    for (const file of files) {
      const text = isTypeScriptFile(file) || file.endsWith(".json") ? this.#textOf(file) : "";
      if (text === undefined) askedAbout.push(file);
      else texts.set(file, text);
    }
    return texts;
  }

  #textOf(file: string): string | undefined {
    if (this.#room.characters < 0) return undefined;
    try {
      const text = this.#installation.files.read(file);
      this.#room.characters -= text.length;
      return text;
    } catch (error) {
      // That is reported if the compiler turns out to need the file.
      if (error instanceof TypefoldError) return undefined;
      throw error;
    }
  }
}

/** The package, and each package that the declarations of a listed one name. Any other is there to be asked about. */
export function fileTreeOf(installation: ConsumerInstallation): FileTree {
  const builder = new TreeBuilder(installation);
  const slots = new Set(builder.addLinks(undefined, new Set(installation.namesDeclaredIn(undefined))));
  for (const slot of slots) {
    const used = builder.addPackage(slot);
    for (const next of used ? builder.addLinks(slot, used) : []) slots.add(next);
  }
  const { texts, links, askedAbout } = builder.tree;
  for (const file of installation.writtenFiles()) texts.set(file, installation.files.read(file));
  return { texts, links, askedAbout: [...askedAbout, installation.otherStore] };
}
