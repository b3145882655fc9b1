// Tells whether some order of loading a cycle's files uses an imported name before it is initialised.
import type { Declared } from "../modules/module-table.ts";
import type { ProjectModules } from "../modules/project-modules.ts";
import { remembered } from "../source/remembered.ts";
import type { Binding, Reference } from "../source/scopes.ts";
import { ancestorsOf, isFunction, withWrappers, type Node } from "../source/syntax.ts";
import { scopesOf } from "./build-file.ts";
import type { Cycles } from "./cycles.ts";

/** Whether a value is only given a name or exported, so that nothing can call it without naming it again. */
function isOnlyStored(node: Node): boolean {
  const parent = withWrappers(node).parent!;
  if (/^(?:Property|ObjectExpression|ArrayExpression)$/.test(parent.type)) return isOnlyStored(parent);
  if (parent.type === "VariableDeclarator")
    return parent.id.type === "Identifier" && isOnlyStored(parent.parent!);
  return /^(?:Program|Export\w+)$/.test(parent.type);
}

/** A class with these can be used, or handed to other code, while it is being defined. */
const runsCodeWhenDefined = (node: Node): boolean =>
  (node.type === "ClassDeclaration" || node.type === "ClassExpression") &&
  (node.decorators.length > 0 ||
    node.body.body.some(
      (member) =>
        member.type === "StaticBlock" ||
        ("decorators" in member && member.decorators.length > 0) ||
        (member.type === "PropertyDefinition" &&
          member.static &&
          member.value !== null &&
          member.value.type !== "Literal" &&
          !isFunction(member.value)),
    ));

/** Whether code stands in a function or an instance member that loading its file does not run. */
function isDeferred(node: Node): boolean {
  const path = [node, ...ancestorsOf(node)];
  const at = path.findLastIndex(
    (each, index) =>
      isFunction(each) ||
      (each.type === "PropertyDefinition" && each.value === path[index - 1] && !each.static),
  );
  const outermost = path[at];
  if (!outermost) return false;
  const owner = path.slice(at, at + 3).some(({ type }) => type === "ClassBody")
    ? path.slice(at).find(({ type }) => /^Class(?:Declaration|Expression)$/.test(type))!
    : outermost;
  return !runsCodeWhenDefined(owner) && isOnlyStored(owner);
}

const isEvaluated = ({ erased, meaning, identifier }: Reference): boolean =>
  !erased && meaning !== "type" && identifier.parent!.type !== "ExportSpecifier";

export class LoadOrder {
  readonly #modules: ProjectModules;
  readonly #cycles: Cycles;

  constructor(modules: ProjectModules, cycles: Cycles) {
    this.#modules = modules;
    this.#cycles = cycles;
  }

  /** `binding` is an import of `file`, which lies on a cycle, and `needed` is what it leads to. */
  mayBeUninitialised(file: string, binding: Binding, needed: readonly Declared[]): boolean {
    const members = this.#cycles.cycleOf(file);
    const users = members.filter((member) => this.#usedWhileLoading(member).has(binding));
    if (users.length === 0) return false;
    // CommonJS copies a barrel's names only as each of its lines finishes, which is not modelled here.
    if (this.#modules.resolver.formatOf(file) === "require") return true;
    const initialises = remembered(
      (each: string) =>
        (declared: Declared): boolean =>
          each === declared.file ||
          (!members.includes(each) &&
            [...this.#modules.graph.exportsOf(each).values()]
              .flat()
              .some((found) => found.declared === declared)),
    );
    return members.some((entry) => {
      const order = this.#orderFrom(entry);
      const before = order.slice(
        0,
        order.findIndex((each) => users.includes(each)),
      );
      return !needed.every((declared) => before.some((each) => initialises(each)(declared)));
    });
  }

  /** The order in which a cycle's files, and the files that they import, run when `entry` is imported first. */
  readonly #orderFrom = remembered((entry: string): string[] => {
    const members = new Set(this.#cycles.cycleOf(entry));
    const order: string[] = [];
    const started = new Set([entry]);
    const stack = [{ file: entry, waiting: this.#cycles.loadedFiles(entry).toReversed() }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.waiting.pop();
      if (next === undefined) order.push(stack.pop()!.file);
      else if (!started.has(next)) {
        started.add(next);
        stack.push({
          file: next,
          waiting: members.has(next) ? this.#cycles.loadedFiles(next).toReversed() : [],
        });
      }
    }
    return order;
  });

  /** The names, in any file of the cycle, that a file's top-level code may read. Whatever it names may be called. */
  readonly #usedWhileLoading = remembered((start: string): Set<Binding> => {
    const { graph } = this.#modules;
    const members = new Set(this.#cycles.cycleOf(start));
    const used = new Set<Binding>();
    const running = new Map<Node, string>();
    const read = (file: string, { binding }: Reference, mayRun: boolean): void => {
      const module = graph.module(file);
      if (binding?.scope !== scopesOf(module).module) return;
      used.add(binding);
      if (!mayRun) return;
      const link = module.top.imports.get(binding.name);
      if (!link) for (const node of binding.declarations) running.set(node, file);
      for (const { declared } of link ? graph.follow(link, module.top) : []) {
        // Through a whole module, anything in the cycle may be reached.
        if (declared.name === "*" && members.has(declared.file))
          for (const each of members) running.set(graph.module(each).tree.program, each);
        else if (members.has(declared.file))
          for (const node of declared.declarations) running.set(node, declared.file);
      }
    };
    for (const reference of scopesOf(graph.module(start)).references) {
      const { identifier } = reference;
      if (!isEvaluated(reference) || isDeferred(identifier)) continue;
      const parent = identifier.parent!;
      const isOnlyExtended = "superClass" in parent && !runsCodeWhenDefined(parent) && isOnlyStored(parent);
      read(start, reference, !isOnlyExtended && !isOnlyStored(identifier));
    }
    for (const [node, file] of running)
      for (const reference of scopesOf(graph.module(file)).referencesIn(node))
        if (isEvaluated(reference)) read(file, reference, true);
    return used;
  });
}
