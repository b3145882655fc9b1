// Finds the files of a build that import each other in a cycle at run time.
import { isDeclarationFile } from "../resolution/extensions.ts";
import type { ParsedModule } from "../modules/module-graph.ts";
import type { Link } from "../modules/module-table.ts";
import type { ProjectModules } from "../modules/project-modules.ts";
import { remembered } from "../source/remembered.ts";
import { specifierName, type Node } from "../source/syntax.ts";
import { scopesOf } from "./build-file.ts";

/** Whether the compiler keeps an imported name, or erases it because only types refer to it. */
export function isUsedAtRunTime(modules: ProjectModules, module: ParsedModule, local: string): boolean {
  const link = module.top.imports.get(local);
  const references = scopesOf(module).module.values.get(local)?.references ?? [];
  const isUsed = references.some(({ erased, meaning }) => !erased && meaning !== "type");
  return link !== undefined && isUsed && mayBeValue(modules, module, link);
}

function mayBeValue({ graph }: ProjectModules, { top }: ParsedModule, link: Link): boolean {
  if (link.typeOnly) return false;
  const found = graph.follow(link, top);
  return found.length === 0 || found.some(({ declared, typeOnly }) => declared.isValue && !typeOnly);
}

/** The specifier that a statement loads when the code runs. */
export function loadedBy(modules: ProjectModules, module: ParsedModule, node: Node): string | undefined {
  if (isDeclarationFile(module.file)) return undefined;
  if (
    ("importKind" in node && node.importKind === "type") ||
    ("exportKind" in node && node.exportKind === "type")
  )
    return undefined;
  const keeps = (isUsed: () => boolean): boolean => modules.resolver.settings.verbatim || isUsed();
  if (node.type === "ExportAllDeclaration") return node.source.value;
  if (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference")
    return keeps(() => isUsedAtRunTime(modules, module, node.id.name))
      ? node.moduleReference.expression.value
      : undefined;
  if (node.type === "ImportDeclaration") {
    const isUsed = (): boolean =>
      node.specifiers.some(({ local }) => isUsedAtRunTime(modules, module, local.name));
    return node.specifiers.length === 0 || keeps(isUsed) ? node.source.value : undefined;
  }
  if (node.type !== "ExportNamedDeclaration" || !node.source) return undefined;
  const specifier = node.source.value;
  const passesValue = (): boolean =>
    node.specifiers.some((each) =>
      mayBeValue(modules, module, {
        specifier,
        path: [specifierName(each.local)],
        typeOnly: each.exportKind === "type",
        node: each,
      }),
    );
  return keeps(passesValue) ? specifier : undefined;
}

export class Cycles {
  readonly #modules: ProjectModules;
  /** Files that lead to each other have the same entry. */
  readonly #components = new Map<string, string>();
  readonly #members = new Map<string, string[]>();

  constructor(modules: ProjectModules) {
    this.#modules = modules;
  }

  /** Cheap, as it parses nothing. False is certain. */
  mayShareCycle(a: string, b: string): boolean {
    return this.#componentOf(a) === this.#componentOf(b);
  }

  /** The shortest chain of files by which loading `from` loads `to`, where `to` imports `from`. */
  chain(from: string, to: string): string[] | undefined {
    const cameFrom = this.#pathsFrom(from);
    if (!cameFrom.has(to)) return undefined;
    const chain = [to];
    while (chain[0] !== from) chain.unshift(cameFrom.get(chain[0]!)!);
    return chain;
  }

  /** The files that load `file` and that it loads, however indirectly, with itself. */
  cycleOf(file: string): string[] {
    if (!this.#members.has(file)) {
      const reached = [...this.#pathsFrom(file).keys()];
      const members = new Set([file]);
      for (const member of members)
        for (const each of reached) if (this.loadedFiles(each).includes(member)) members.add(each);
      const list = [...members];
      for (const member of members) this.#members.set(member, list);
    }
    return this.#members.get(file)!;
  }

  /** The files that a file's imports and re-exports load, in their order. */
  readonly loadedFiles = remembered((file: string): string[] => {
    const modules = this.#modules;
    const module = modules.graph.module(file);
    return module.tree.program.body.flatMap((node) => {
      const specifier = loadedBy(modules, module, node);
      return (specifier !== undefined && modules.resolve(specifier, file)) || [];
    });
  });

  /** Each file that `from` loads and that may lead back, with the file that loads it first. */
  readonly #pathsFrom = remembered((from: string): Map<string, string> => {
    const cameFrom = new Map([[from, from]]);
    for (const file of cameFrom.keys()) {
      for (const next of this.loadedFiles(file))
        if (!cameFrom.has(next) && this.#modules.files.has(next) && this.mayShareCycle(file, next))
          cameFrom.set(next, file);
    }
    return cameFrom;
  });

  /** Tarjan's strongly connected components, with a stack of its own since chains of imports can be long. */
  #componentOf(root: string): string {
    const modules = this.#modules;
    const order = new Map<string, number>();
    const open: string[] = [];
    const calls: { file: string; low: number; waiting: string[] }[] = [];
    const enter = (file: string): void => {
      const imports = modules.importsOf(file).filter(({ typeOnly }) => !typeOnly);
      calls.push({ file, low: order.size, waiting: modules.ownTargets(file, imports) });
      order.set(file, order.size);
      open.push(file);
    };
    if (!this.#components.has(root)) enter(root);
    for (let call = calls.at(-1); call; call = calls.at(-1)) {
      const next = call.waiting.pop();
      if (next === undefined) {
        calls.pop();
        if (call.low < order.get(call.file)!) calls.at(-1)!.low = Math.min(calls.at(-1)!.low, call.low);
        else
          for (const file of open.splice(open.lastIndexOf(call.file))) this.#components.set(file, call.file);
      } else if (this.#components.has(next)) continue;
      else if (order.has(next)) call.low = Math.min(call.low, order.get(next)!);
      else enter(next);
    }
    return this.#components.get(root)!;
  }
}
