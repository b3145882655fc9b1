// Traces what takes its type from a name that one build lacks. In that build, such a thing is `any` or incomplete.
import { scanImports } from "../../modules/import-scan.ts";
import type { Range } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import {
  ancestorsOf,
  isFunction,
  specifierName,
  walk,
  withWrappers,
  type Node,
} from "../../source/syntax.ts";
import { definitionOf } from "./definitions.ts";
import { MISSING_NAME, MISSING_PROPERTY, type CompilerTypeError } from "./error-kinds.ts";
import type { GuardModules } from "./modules.ts";
import { nodeAt } from "./places.ts";

const LISTS = /^(?:Program|BlockStatement|ClassBody|TSModuleBlock|SwitchCase)$/;

/** The expression whose type an error at `node` is about. */
function subjectOf(node: Node): Node {
  const parent = withWrappers(node).parent;
  if (!parent) return node;
  if (parent.type === "VariableDeclarator" || parent.type === "Property") return parent;
  const continues =
    /^(?:Member|Binary|Assignment)Expression$/.test(parent.type) ||
    ("callee" in parent && parent.callee === withWrappers(node));
  return continues ? subjectOf(parent) : node;
}

/** The declarations of `this.name` in the class around it. */
function membersNamedBy(node: Node): Node[] {
  if (node.type !== "MemberExpression" || node.object.type !== "ThisExpression") return [];
  const nameOf = (key: Node): string | undefined =>
    "name" in key ? `${key.type} ${String(key.name)}` : undefined;
  const members = [...ancestorsOf(node)].find((each) => each.type === "ClassBody")?.body ?? [];
  const name = node.computed ? undefined : nameOf(node.property);
  return members.filter((member) => name !== undefined && "key" in member && nameOf(member.key) === name);
}

/** One of a profile's files, as the projects that check it see it. */
export interface ProfileFile {
  modules: GuardModules;
  errors(): readonly CompilerTypeError[];
}

/** It spans the projects of a profile, since a project's declarations pass its `any` on. */
export class ForeignTypes {
  readonly #files: readonly string[];
  readonly #modulesOf: (file: string) => GuardModules;
  readonly #missingIn: (file: string) => ReadonlySet<number>;

  constructor(files: Iterable<string>, fileAt: (file: string) => ProfileFile) {
    this.#files = [...files];
    this.#modulesOf = (file) => fileAt(file).modules;
    const isMissing = ({ code, message }: CompilerTypeError): boolean =>
      MISSING_NAME.has(code) ||
      ((MISSING_PROPERTY.has(code) || code === 2694) && message.includes("globalThis"));
    this.#missingIn = remembered(
      (file: string) =>
        new Set(
          fileAt(file)
            .errors()
            .filter(isMissing)
            .map(({ offset }) => offset),
        ),
    );
  }

  /** The names of the interfaces and classes that extend a missing name, directly or not. */
  readonly incomplete = remembered<void, ReadonlySet<string>>(() => {
    const names = new Set<string>();
    for (const file of this.#files) {
      for (const offset of this.#missingIn(file)) {
        const node = nodeAt(this.#modulesOf(file).scriptOf(file)!.program, offset);
        const owner = [...ancestorsOf(node)].find(({ type }) =>
          /^(?:TSInterface|Class)Declaration$/.test(type),
        );
        if (owner && "id" in owner && owner.id && "body" in owner && offset < (owner.body as Node).start)
          names.add(specifierName(owner.id));
      }
    }
    const heirs =
      names.size === 0
        ? []
        : this.#files.flatMap((file) => [
            ...this.#modulesOf(file)
              .textOf(file)!
              .matchAll(/\b(?:interface|class)\s+([\w$]+)([^{]*)\{/g),
          ]);
    for (const name of names)
      for (const [, heir, heading] of heirs) if (heading!.split(/[^\w$]+/).includes(name)) names.add(heir!);
    return names;
  });

  /** The files that lack a name, and those from which imports lead to one. */
  readonly affectedFiles = remembered<void, ReadonlySet<string>>(() => {
    const affected = new Set(this.#files.filter((file) => this.#missingIn(file).size > 0));
    const importers = remembered((_file: string): string[] => []);
    for (const file of affected.size > 0 ? this.#files : []) {
      for (const { specifier } of scanImports(this.#modulesOf(file).textOf(file) ?? ""))
        importers(this.#modulesOf(file).resolveOwn(specifier, file) ?? "").push(file);
    }
    for (const file of affected) for (const importer of importers(file)) affected.add(importer);
    return affected;
  });

  /** Whether the expression that an error is about takes its type from a missing name. */
  isBehind({ file, offset }: CompilerTypeError): boolean {
    const subject = subjectOf(nodeAt(this.#modulesOf(file).scriptOf(file)!.program, offset));
    // A direct use of the missing name has an error of its own.
    return !this.#missingIn(file).has(subject.start) && this.#reaches(file, subject, new Set());
  }

  /** Whether an error is about a variable that was assigned such a value, which undid the narrowing of its type. */
  isBehindAssignment({ file, offset }: CompilerTypeError): boolean {
    const { program, scopes } = this.#modulesOf(file).scriptOf(file)!;
    const node = nodeAt(program, offset);
    const uses = subjectOf(node) === node ? (scopes.referenceOf(node)?.binding?.references ?? []) : [];
    return uses.some(
      ({ writes, identifier: { parent } }) =>
        writes &&
        parent?.type === "AssignmentExpression" &&
        parent.end <= offset &&
        this.#reaches(file, parent.right, new Set()),
    );
  }

  /** Whether `isBehind` could hold for an error in `ranges`, at an offset that is live. Asking the compiler costs more. */
  mayBeBehindErrorIn(file: string, ranges: readonly Range[], isLive: (offset: number) => boolean): boolean {
    const { program } = this.#modulesOf(file).scriptOf(file)!;
    // A directive can stand in mid-expression, where a token belongs to a node that began before it.
    const nodes = ranges
      .flatMap(({ start }) => (isLive(start) ? nodeAt(program, start) : []))
      .filter(({ type }) => !LISTS.test(type));
    walk(program, (node) => {
      if (
        node !== program &&
        ranges.some(({ start, end }) => start <= node.start && node.start < end) &&
        isLive(node.start)
      )
        nodes.push(node);
      return ranges.some(({ start, end }) => node.start < end && start < node.end);
    });
    const seen = new Set<Node>();
    return nodes.some((node) => this.#reaches(file, subjectOf(node), seen));
  }

  #reaches(file: string, root: Node, seen: Set<Node>): boolean {
    if (seen.has(root) || !this.#modulesOf(file).isOwn(file)) return false;
    seen.add(root);
    const { scopes } = this.#modulesOf(file).scriptOf(file)!;
    let found = false;
    walk(root, (node) => {
      const parent = node.parent;
      // Neither a call's arguments nor a condition gives the result its type.
      const isAside =
        parent &&
        (("arguments" in parent && (parent.arguments as Node[]).includes(node)) ||
          ("test" in parent && parent.test === node));
      if (found || (node !== root && (isAside || node.type === "ExpressionStatement"))) return false;
      found =
        this.#missingIn(file).has(node.start) ||
        membersNamedBy(node).some((member) => this.#reaches(file, member, seen));
      const binding = scopes.referenceOf(node)?.binding;
      if (found || !binding) return true;
      if (binding.kind === "import") {
        const definition = definitionOf(file, node, this.#modulesOf(file));
        found = definition.node !== node && this.#reaches(definition.file, definition.node, seen);
      } else {
        const declarations = binding.declarations.map((each) =>
          isFunction(each) && binding.kind === "parameter" ? binding.identifier : each,
        );
        found = declarations.some((declaration) => this.#reaches(file, declaration, seen));
      }
      return true;
    });
    return found;
  }
}
