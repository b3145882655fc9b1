// What a module exports, and which declaration each name leads to, across files and with no type checker.
import { FindingError } from "../source/errors.ts";
import { remembered } from "../source/remembered.ts";
import { dialectOf, parse, type SyntaxTree } from "../source/syntax.ts";
import {
  isLink,
  readModuleTable,
  type ModuleBlock,
  type Declared,
  type Link,
  type ModuleTable,
} from "./module-table.ts";

export interface ParsedModule extends ModuleTable {
  file: string;
  text: string;
  tree: SyntaxTree;
}

export interface ModuleHost {
  /** The text to parse, which may be folded or unsaved. */
  read(file: string): string;
  /** The real path of the TypeScript file that a link's specifier leads to. Undefined leaves the link unfollowed. */
  resolve(link: Link & { specifier: string }, from: string): string | undefined;
}

/** One declaration that a name leads to. */
export interface Export {
  declared: Declared;
  /** Some step on the way is `import type` or `export type`, so it cannot be used as a value. */
  typeOnly: boolean;
}

/** Re-exports of re-exports. Real chains have a handful of steps, and this keeps the stack safe. */
const MAX_CHAIN = 400;

function parseOrEmpty(file: string, text: string): SyntaxTree {
  try {
    return parse(text, dialectOf(file));
  } catch (error) {
    if (!(error instanceof FindingError)) throw error;
    return { ...parse("", "ts"), errors: [error.finding] };
  }
}

/** Files are parsed on first use and kept. */
export class ModuleGraph {
  readonly #host: ModuleHost;
  readonly #modules = new Map<string, ParsedModule>();
  readonly #following = new Set<Link>();

  constructor(host: ModuleHost) {
    this.#host = host;
  }

  /** A file that does not parse has `tree.errors`, and may seem empty. */
  module(file: string): ParsedModule {
    let module = this.#modules.get(file);
    if (!module) {
      const text = this.#host.read(file);
      const tree = parseOrEmpty(file, text);
      module = { file, text, tree, ...readModuleTable(file, tree.program) };
      this.#modules.set(file, module);
    }
    return module;
  }

  /** What importing the whole file gives: its `export =`, or else the module itself. */
  moduleValue(file: string): Export[] {
    return this.#valueOf(this.module(file).top);
  }

  /**
   * Each name that can be imported from `file`, with `export *` and the members of an `export =` namespace.
   * A name has several declarations when its value and its type come from different places, and none
   * when it comes from a module that was not found.
   */
  exportsOf(file: string): Map<string, Export[]> {
    const { top } = this.module(file);
    const owners = this.#valueOf(top).map(({ declared }) => declared);
    return new Map(owners.flatMap((owner) => [...this.membersOf(owner)]));
  }

  /** The exports of a namespace or a module. */
  membersOf(owner: Declared): Map<string, Export[]> {
    return new Map([...this.#sources(owner).keys()].map((name) => [name, this.member(owner, name)]));
  }

  /** One export of a namespace or a module. */
  member(owner: Declared, name: string): Export[] {
    return (this.#sources(owner).get(name) ?? []).flatMap(({ block, typeOnly }) =>
      block.exports.get(name)!.flatMap((target) => restricted(this.follow(target, block), typeOnly)),
    );
  }

  /** What `name` means in exactly this block. Undefined if the block does not have it. */
  inBlock(block: ModuleBlock, name: string): Export[] | undefined {
    const targets = [block.locals.get(name), block.imports.get(name)].filter(
      (target) => target !== undefined,
    );
    if (targets.length > 0) return targets.flatMap((target) => this.follow(target, block));
    // The bodies of one namespace see each other's exports.
    const sibling = block.owner.bodies.find((body) => body !== block && body.exports.has(name));
    return sibling && this.member(block.owner, name);
  }

  /** Follows `path` down from each of `starts`, through namespaces and modules. */
  descend(starts: Export[], path: readonly string[]): Export[] {
    return path.reduce(
      (owners, name) =>
        owners.flatMap(({ declared, typeOnly }) => restricted(this.member(declared, name), typeOnly)),
      starts,
    );
  }

  /** The declarations behind an import or an export of `block`. */
  follow(target: Declared | Link, block: ModuleBlock): Export[] {
    if (!isLink(target)) return [{ declared: target, typeOnly: false }];
    if (this.#following.has(target) || this.#following.size > MAX_CHAIN) return [];
    this.#following.add(target);
    try {
      const found =
        target.specifier === undefined ? this.#followName(target, block) : this.#followImport(target, block);
      return restricted(found, target.typeOnly);
    } finally {
      this.#following.delete(target);
    }
  }

  #followName({ path: [first = "", ...rest] }: Link, start: ModuleBlock): Export[] {
    for (let block: ModuleBlock | undefined = start; block; block = block.parent) {
      const found = this.descend(this.inBlock(block, first) ?? [], rest);
      if (found.length > 0) return found;
    }
    return [];
  }

  #followImport(link: Link, block: ModuleBlock): Export[] {
    const top = this.#topOf(link, block);
    if (!top) return [];
    const whole = this.#valueOf(top);
    const found = this.descend(whole, link.path);
    if (found.length > 0 || !top.assignment) return found;
    // The default import of an `export =` is its value, and TypeScript 7 allows types beside it.
    if (link.path[0] === "default") return this.descend(whole, link.path.slice(1));
    return this.descend(this.follow(top.owner, top), link.path);
  }

  #topOf(link: Link, block: ModuleBlock): ModuleBlock | undefined {
    const file = this.#host.resolve(link as Link & { specifier: string }, block.file);
    if (file === undefined) return undefined;
    const { top, isModule, ambientModules } = this.module(file);
    // Older packages wrap their types in `declare module "their-name"`.
    return isModule ? top : ambientModules.find(({ name }) => name === link.specifier)?.bodies[0];
  }

  #valueOf(top: ModuleBlock): Export[] {
    return this.follow(top.assignment ?? top.owner, top);
  }

  /** For a namespace or a module: the blocks that state each of its exports. A nearer one hides those behind it. */
  readonly #sources = remembered((owner: Declared) => {
    const sources = new Map<string, { block: ModuleBlock; typeOnly: boolean }[]>();
    const queue = owner.bodies.map((block) => ({ block, typeOnly: false }));
    const seen = new Map(queue.map(({ block }) => [block, false]));
    for (const source of queue) {
      const isOwn = source.block.owner === owner;
      for (const name of source.block.exports.keys()) {
        const known = sources.get(name) ?? [];
        if (isOwn) sources.set(name, [...known, source]);
        else if (name !== "default" && (!known[0] || known[0].block === source.block))
          sources.set(name, [source]);
      }
      for (const star of source.block.stars) {
        const block = this.#topOf(star, source.block);
        const typeOnly = source.typeOnly || star.typeOnly;
        // A block is visited again only when `export *` reaches what `export type *` reached before.
        if (!block || seen.get(block) === false || seen.get(block) === typeOnly) continue;
        seen.set(block, typeOnly);
        queue.push({ block, typeOnly });
      }
    }
    return sources;
  });
}

const restricted = (found: Export[], typeOnly: boolean): Export[] =>
  typeOnly ? found.map(({ declared }) => ({ declared, typeOnly })) : found;
