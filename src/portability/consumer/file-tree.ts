// Lists the consumer's files ahead of time. TypeScript 7.1 would otherwise ask about ten paths for each file of each program.
import type { FileTree } from "../../compiler/file-callbacks.ts";
import { isDeclarationFile, isTypeScriptFile } from "../../resolution/extensions.ts";
import { splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { TypefoldError } from "../../source/errors.ts";
import type { ConsumerInstallation, Slot } from "./installation.ts";

/** Beyond this much, to list a folder that may never be loaded costs more than to be asked about it. */
const BUDGET = { entries: 30_000, characters: 24_000_000 };
/** The compiler goes through all paths that are to be asked about whenever it misses a file. */
const MAX_ASKED_ABOUT = 200;

/** It may match too much, which only lists a package in vain. */
const SPECIFIER =
  /\b(?:from|import|require|module|types)(?:[\s(=]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["']([@\w][^"'\n]*)/g;
const JSON_STRING = /"([@\w][^"]*)"/g;

interface Listing {
  files: string[];
  askedAbout: string[];
  /** Some of those folders were not looked into. */
  hasUnseen: boolean;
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
    const isOwn = slot === this.#installation.ownSlot;
    const listing: Listing = { files: [], askedAbout: [], hasUnseen: false };
    this.#list(slot.place, listing, isOwn ? isDeclarationFile : isTypeScriptFile);
    // A dependency may import whatever is installed, so its links are only known once all its files are read.
    const isListed =
      this.#room.entries >= 0 &&
      listing.askedAbout.length <= MAX_ASKED_ABOUT &&
      (isOwn || !listing.hasUnseen);
    const texts = isListed ? this.#read(listing.files) : undefined;
    this.tree.askedAbout.push(...(texts ? listing.askedAbout : [slot.folder]));
    if (!texts) return undefined;

    const { imports = {}, peerDependencies = {} } = this.#installation.manifestOf(slot);
    const specifiers = new Set(
      Array.from(JSON.stringify(imports).matchAll(JSON_STRING), (match) => match[1]!),
    );
    for (const [file, text] of texts) {
      this.tree.texts.set(file, text);
      for (const match of isTypeScriptFile(file) ? text.matchAll(SPECIFIER) : []) specifiers.add(match[1]!);
    }
    const names = [...specifiers].flatMap((specifier) => splitSpecifier(specifier)?.name ?? []);
    // The compiler reads the manifest of each peer.
    return new Set([...names, ...names.map(typesPackageOf), ...Object.keys(peerDependencies)]);
  }

  /** Tells whether the folder holds types. One that does not is left to be asked about. */
  #list(folder: string, listing: Listing, isTypes: (file: string) => boolean): boolean {
    let hasTypes = false;
    for (const { entry, kind } of this.#installation.entriesOf(folder)) {
      if (--this.#room.entries < 0) break;
      if (kind === "file") {
        listing.files.push(entry);
        hasTypes ||= isTypes(entry);
        continue;
      }
      const before = [listing.files.length, listing.askedAbout.length] as const;
      const isSkipped = /[\\/](?:\.git|node_modules)$/.test(entry);
      listing.hasUnseen ||= isSkipped;
      if (!isSkipped && this.#list(entry, listing, isTypes)) hasTypes = true;
      else {
        [listing.files.length, listing.askedAbout.length] = before;
        listing.askedAbout.push(entry);
      }
    }
    return hasTypes;
  }

  /** The compiler reads only TypeScript and JSON. Undefined if they are too much, or one cannot be read. */
  #read(files: readonly string[]): Map<string, string> | undefined {
    const texts = new Map<string, string>();
    try {
      for (const file of files) {
        const isRead = isTypeScriptFile(file) || file.endsWith(".json");
        const text = isRead ? this.#installation.files.read(file) : "";
        if ((this.#room.characters -= text.length) < 0) return undefined;
        texts.set(file, text);
      }
    } catch (error) {
      // That is reported if the compiler turns out to need the file.
      if (error instanceof TypefoldError) return undefined;
      throw error;
    }
    return texts;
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
