// Finds the functions with a `comptime` block that a name or a module leads to, through imports and re-exports.
import { isComponent, isScript, languageOf } from "../../conditionals/languages.ts";
import { TypefoldError } from "../../source/errors.ts";
import type { Binding } from "../../source/scopes.ts";
import { contains } from "../../source/lines.ts";
import { specifierName, unwrap, type Node } from "../../source/syntax.ts";
import { ownExports } from "../analysis/export-slice.ts";
import { planFile } from "../analysis/helper.ts";
import type { PrecompilePlan } from "../analysis/plan.ts";
import type { Realm } from "../realm.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import type { ComptimeBlock } from "./blocks.ts";

/** A checked function, and the properties to read to get to it. No properties means the value itself. */
export interface Reached {
  path: string[];
  block: ComptimeBlock;
}

const under = (name: string, reached: readonly Reached[]): Reached[] =>
  reached.map(({ path, block }) => ({ path: [name, ...path], block }));

export const memberOf = (name: string, reached: readonly Reached[]): Reached[] =>
  reached.flatMap(({ path, block }) => (path[0] === name ? { path: path.slice(1), block } : []));

export class Reach {
  readonly #realm: Realm;
  readonly #plans = new Map<string, PrecompilePlan | undefined>();
  readonly #exports = new Map<string, Reached[]>();
  /** How often a search has run into a cycle. An answer found meanwhile may be partial, and is not kept. */
  #cuts = 0;

  constructor(realm: Realm) {
    this.#realm = realm;
  }

  /** Undefined for a file that is not processed. One that cannot be read fails its own transform. */
  planOf(file: string): PrecompilePlan | undefined {
    if (!this.#plans.has(file)) {
      const language = languageOf(file);
      const { context } = this.#realm;
      const isReadable =
        context.compiledScripts?.has(file) ||
        ((isScript(language) || isComponent(language)) && context.includes(file));
      try {
        this.#plans.set(file, isReadable ? planFile(file, context) : undefined);
      } catch (error) {
        if (!(error instanceof TypefoldError)) throw error;
        this.#plans.set(file, undefined);
      }
    }
    return this.#plans.get(file);
  }

  async ofModule(
    specifier: string,
    importer: string,
    host: HostResolve,
    above: readonly string[] = [],
  ): Promise<Reached[]> {
    const resolved = await this.#realm.units.resolver.resolve(specifier, importer, "import", host);
    return "file" in resolved && resolved.query === "" ? this.ofExports(resolved.file, host, above) : [];
  }

  async ofBinding(
    { script, blocks }: PrecompilePlan,
    binding: Binding,
    host: HostResolve,
    above: readonly string[] = [],
  ): Promise<Reached[]> {
    const [declaration] = binding.declarations;
    const statement = declaration!.parent!;
    if (statement.type !== "ImportDeclaration") {
      return blocks
        .filter((block) => block.binding === binding || block.owner === declaration)
        .map((block) => ({ path: [], block }));
    }
    if (statement.importKind === "type") return [];
    const all = await this.ofModule(statement.source.value, script.file, host, above);
    if (declaration!.type === "ImportNamespaceSpecifier") return all;
    return memberOf(
      declaration!.type === "ImportSpecifier" ? specifierName(declaration!.imported) : "default",
      all,
    );
  }

  async #ofStatement(
    plan: PrecompilePlan,
    node: Node,
    host: HostResolve,
    above: readonly string[],
  ): Promise<Reached[]> {
    const { script, blocks } = plan;
    const ofName = async (name: Node): Promise<Reached[]> => {
      const binding = script.scopes.bindingOf(name);
      return binding ? this.ofBinding(plan, binding, host, above) : [];
    };
    if (node.type === "ExportDefaultDeclaration") {
      const value = unwrap(node.declaration);
      const own = blocks.filter(({ owner }) => owner === value).map((block) => ({ path: [], block }));
      return under("default", value.type === "Identifier" ? await ofName(value) : own);
    }
    if (
      (node.type !== "ExportAllDeclaration" && node.type !== "ExportNamedDeclaration") ||
      node.exportKind === "type"
    )
      return [];
    const all = node.source ? await this.ofModule(node.source.value, script.file, host, above) : undefined;
    if (node.type === "ExportAllDeclaration") {
      if (node.exported) return under(specifierName(node.exported), all!);
      // A name that the module exports itself hides the same name here.
      const own = ownExports(plan);
      return all!.filter(({ path }) => path[0] !== "default" && !own.has(path[0]!));
    }
    const reached = blocks.flatMap((block) =>
      block.binding?.scope === script.scopes.module && contains(node, block.owner)
        ? { path: [block.binding.name], block }
        : [],
    );
    for (const { local, exported, exportKind } of node.specifiers) {
      if (exportKind !== "type")
        reached.push(
          ...under(specifierName(exported), all ? memberOf(specifierName(local), all) : await ofName(local)),
        );
    }
    return reached;
  }

  async ofExports(file: string, host: HostResolve, above: readonly string[] = []): Promise<Reached[]> {
    const known = this.#exports.get(file);
    if (known) return known;
    if (above.includes(file)) {
      this.#cuts++;
      return [];
    }
    const [plan, cuts, reached] = [this.planOf(file), this.#cuts, [] as Reached[]];
    for (const node of plan?.script.program.body ?? [])
      reached.push(...(await this.#ofStatement(plan!, node, host, [...above, file])));
    if (cuts === this.#cuts || above.length === 0) this.#exports.set(file, reached);
    return reached;
  }
}
