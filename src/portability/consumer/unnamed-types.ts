// Compiles the generated usages, and reports the types that the compiler then cannot name, each with a tried re-export.
import path from "node:path";
import type { CompilerDiagnostic } from "../../compiler/compiler.ts";
import type { Declared } from "../../modules/module-table.ts";
import type { EntryPoint } from "../../resolution/entry-points.ts";
import { withoutExtension } from "../../resolution/extensions.ts";
import { declaredPackages, shipsWith } from "../../resolution/manifest.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { TypefoldError } from "../../source/errors.ts";
import { remembered } from "../../source/remembered.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { withoutConsumerPaths } from "./installation.ts";
import { isNamingCode, readNamingError } from "./naming-errors.ts";
import type { ConsumerProject } from "./project.ts";
import { ReExportFinder, type ReExportOffer } from "./re-exports.ts";
import { firstOfEachUsage } from "./repeated-usages.ts";
import type { ConsumerSetup } from "./setups.ts";
import { controlsOf, type Usage } from "./usage-code.ts";
import { writeUsageFiles, type EntryUsages } from "./usage-files.ts";

/** A type that the compiler could not write. */
interface RefusedType {
  /** The same for the ESM and CommonJS declarations of one type. */
  identity: string;
  name: string | undefined;
  declared: Declared | undefined;
  /** The dependency that declares it. */
  dependency: string | undefined;
  code: number;
  reason: string;
}

export interface UnnamedType extends RefusedType {
  entry: EntryPoint;
  /** The nearest consumer code that compiles but for this type. */
  usage: Usage;
  /** The members on the way there, with their real files. */
  members: { name: string; file: string | undefined }[];
  /** With this re-export, the compiler accepted that code. */
  offer: ReExportOffer | undefined;
  /** A re-export was compiled, and did not help. */
  wasTried: boolean;
}

interface Suspect extends RefusedType {
  from: EntryUsages;
  usages: Usage[];
}

/** Generated arguments do not always fit, so a few usages of each type are kept until one is known to compile. */
const USAGES_KEPT = 6;

const DEADLINE_MINUTES = 5;

/** A type that expands without end keeps the compiler busy for ever. Only TypeScript 7 can be stopped meanwhile. */
function inTime<Answer>(answer: Answer | Promise<Answer>): Promise<Answer> {
  const message = `The compiler has spent ${DEADLINE_MINUTES} minutes on writing the types that consumers get, so one of them may expand without end. Export the package's recursive type aliases, or set the rule "missing-reexport" to "off".`;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TypefoldError(message)), DEADLINE_MINUTES * 60_000);
    void Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

const dottedName = ({ name, home }: Declared): string =>
  home?.owner.home ? `${dottedName(home.owner)}.${name}` : name;

const usagesByEntry = (
  group: readonly EntryUsages[],
  suspects: readonly Suspect[],
  pick: (suspect: Suspect) => Usage[],
): EntryUsages[] =>
  group.map((from) => ({
    ...from,
    usages: [...new Set(suspects.filter((each) => each.from === from).flatMap(pick))],
  }));

export class UnnamedTypeFinder {
  readonly #project: ConsumerProject;
  readonly #resolver: TypeResolver;
  readonly #offers: ReExportFinder;

  constructor(project: ConsumerProject) {
    const { typescriptVersion } = project.view.context.resolver;
    this.#project = project;
    this.#resolver = new TypeResolver({ files: project.installation.files, typescriptVersion });
    this.#offers = new ReExportFinder(project);
  }

  /** `group` shares one program. */
  async find(setup: ConsumerSetup, group: readonly EntryUsages[]): Promise<UnnamedType[]> {
    const suspects = new Map<string, Suspect>();
    for (const [usage, { from, types }] of (await this.#compile(setup, group, group)).refused) {
      for (const type of types) {
        const key = `${from.entry.file} ${type.identity}`;
        if (!suspects.has(key)) suspects.set(key, { ...type, from, usages: [] });
        suspects.get(key)!.usages.push(usage);
      }
    }
    const found = new Map<Suspect, UnnamedType>();
    let open = await this.#withoutEchoes(setup, group, [...suspects.values()]);
    for (let attempt = 0; open.length > 0; attempt++) {
      const offersFor = ({ from, declared }: Suspect): ReExportOffer[] =>
        declared ? this.#offers.offersFor(from.entry.file, declared) : [];
      const offers = new Map(open.map((suspect) => [suspect, offersFor(suspect)[attempt]]));
      const tried = usagesByEntry(group, open, ({ usages }) => usages);
      const edited = this.#offers.withOffers([...offers.values()].filter((offer) => offer !== undefined));
      const { refused, invalid } = await this.#compile(setup, group, tried, edited);
      const isValid = (usage: Usage | undefined): boolean =>
        !usage || (!invalid.has(usage) && isValid(usage.parent));
      open = open.filter((suspect) => {
        const { from, usages, ...type } = suspect;
        const usage = usages.find(isValid);
        if (!usage) return false;
        const persists = refused.get(usage)?.types.some(({ identity }) => identity === type.identity);
        const offer = offers.get(suspect);
        const members = usage.members.map(({ name, file }) => ({
          name,
          file: this.#project.installation.originalOf(file!),
        }));
        found.set(suspect, {
          ...type,
          entry: from.entry,
          usage,
          members,
          offer: persists ? undefined : offer,
          wasTried: !!offer,
        });
        return persists && attempt + 1 < offersFor(suspect).length;
      });
    }
    return [...found.values()];
  }

  /** Keeps the nearest usages of each type, without those that only get back the type that they passed in. */
  async #withoutEchoes(
    setup: ConsumerSetup,
    group: readonly EntryUsages[],
    suspects: Suspect[],
  ): Promise<Suspect[]> {
    const controls = remembered(controlsOf);
    const isSampled = (usage: Usage): boolean => controls(usage).samples.length > 0;
    for (const each of suspects)
      each.usages = each.usages
        .sort((a, b) => a.steps - b.steps || Number(isSampled(a)) - Number(isSampled(b)))
        .slice(0, USAGES_KEPT);
    const used = usagesByEntry(group, suspects, ({ usages }) =>
      usages.filter(isSampled).flatMap((usage) => [controls(usage).bare, ...controls(usage).samples]),
    );
    const { refused } = await this.#compile(setup, group, used);
    return suspects.flatMap((suspect) => {
      const hasType = (usage: Usage): boolean =>
        refused.get(usage)?.types.some(({ identity }) => identity === suspect.identity) ?? false;
      const usages = suspect.usages.filter(
        (usage) => hasType(controls(usage).bare) || !controls(usage).samples.some(hasType),
      );
      return usages.length > 0 ? { ...suspect, usages } : [];
    });
  }

  /** With `edited`, it also finds the lines that have ordinary errors. */
  async #compile(
    setup: ConsumerSetup,
    group: readonly EntryUsages[],
    used: readonly EntryUsages[],
    edited?: ReadonlyMap<string, string>,
  ): Promise<{ refused: Map<Usage, { from: EntryUsages; types: RefusedType[] }>; invalid: Set<Usage> }> {
    const project = this.#project;
    // A trial needs the errors of each line and of those before it, so it writes them all.
    const firsts = edited ? undefined : firstOfEachUsage(used);
    const firstOf = (usage: Usage): Usage => firsts?.get(usage) ?? usage;
    const { files, rootFiles } = writeUsageFiles(project, used, (usage) => firstOf(usage) === usage);
    const [refused, invalid] = [
      new Map<Usage, { from: EntryUsages; types: RefusedType[] }>(),
      new Set<Usage>(),
    ];
    if (files.size === 0) return { refused, invalid };
    const program = await project.open({
      setup,
      rootFiles,
      checksDeclarationFiles: false,
      ...(edited && { edited }),
    });
    const usageOf = ({ file, offset }: CompilerDiagnostic): Usage | undefined =>
      files.get(file!)?.usageAt(offset);
    const modules = new Map(program.files.map((file) => [path.resolve(withoutExtension(file)), file]));
    const errors = new Map<Usage | undefined, CompilerDiagnostic[]>();
    for (const error of await project.waitFor(inTime(program.declarationDiagnostics()))) {
      const usage = usageOf(error);
      if (isNamingCode(error.code) && !errors.get(usage)?.push(error)) errors.set(usage, [error]);
    }
    used.forEach(({ usages }, index) => {
      for (const usage of usages) {
        const types = errors
          .get(firstOf(usage))
          ?.flatMap((error) => this.#typeIn(error, usage, modules) ?? []);
        if (types?.length) refused.set(usage, { from: group[index]!, types });
      }
    });
    for (const error of edited ? await program.typeDiagnostics() : []) invalid.add(usageOf(error)!);
    await program.release();
    return { refused, invalid };
  }

  /** Undefined for a type that comes with a peer, which the consumer chose and can mend. */
  #typeIn(
    error: CompilerDiagnostic,
    usage: Usage,
    modules: ReadonlyMap<string, string>,
  ): RefusedType | undefined {
    const { installation, view } = this.#project;
    const { typeName, module } = readNamingError(error);
    const shown = module === undefined ? undefined : this.#fileOf(module, modules);
    const owner = shown === undefined ? undefined : installation.ownerOf(shown);
    if (owner && !this.#broughtAlong(undefined).has(owner.dir)) return undefined;
    const file = shown === undefined ? undefined : installation.originalOf(shown);
    const declared =
      file !== undefined && typeName !== undefined ? this.#declaredIn(file, typeName) : undefined;
    const home = declared?.file ?? file;
    const homePackage =
      home === undefined ? undefined : installation.ownerOf(installation.placeOf(home) ?? "");
    const dependency = homePackage?.dir === view.context.subject.dir ? undefined : homePackage?.name;
    const name = declared && !/^(?:default|\*)$/.test(declared.name) ? dottedName(declared) : typeName;
    const [node] = declared?.declarations ?? [];
    const text =
      node &&
      view.graph
        .module(declared!.file)
        .text.slice(node.start, node.end)
        .replace(/["'].*?["']/g, "");
    const reason = withoutConsumerPaths(error.message).replace(/'e?v\d+'/, "'value'");
    const unnamed = `${error.code} ${home === undefined ? (usage.members.at(-1) ?? usage.root).name : withoutExtension(home)}`;
    return {
      identity: [dependency, name ?? unnamed, text].join(" "),
      name,
      declared,
      dependency,
      code: error.code,
      reason,
    };
  }

  /** The compiler spells a module as a path or a specifier, with or without its extension, or as a package's folder. */
  #fileOf(module: string, modules: ReadonlyMap<string, string>): string | undefined {
    const { root } = this.#project.installation;
    for (const base of [root, path.join(root, "node_modules")]) {
      const place = this.#resolver.files.realPath(path.resolve(base, module));
      const loaded = modules.get(withoutExtension(place)) ?? modules.get(path.join(place, "index"));
      const found = loaded ?? this.#resolver.resolvePath(place).file;
      if (found !== undefined) return found;
    }
    const [, slot, specifier] = /^.*?((?:\.listed)?\.store\/\d+)\/node_modules\/(.*)$/.exec(module) ?? [];
    return slot && this.#resolver.resolve(specifier!, path.join(root, "node_modules", slot, "use.mts")).file;
  }

  #declaredIn(file: string, name: string): Declared | undefined {
    const { graph, exportsOf } = this.#project.view;
    const { top, blocks } = graph.module(file);
    const [first = "", ...rest] = name.split(".");
    const starts = exportsOf(file).get(first) ?? graph.inBlock(top, first) ?? [];
    const found = graph.descend(starts, rest).map(({ declared }) => declared);
    // The compiler gives a namespace's member by its last name alone.
    const nested = [...blocks.values()].flatMap((block) => block.locals.get(first) ?? []);
    return found.find(({ isType }) => isType) ?? found[0] ?? (nested.length === 1 ? nested[0] : undefined);
  }

  /** The folders of the package and of all that is installed because of it. */
  readonly #broughtAlong = remembered(() => {
    const { installation, view } = this.#project;
    const { subject, resolver } = view.context;
    return reachableFrom([subject.dir], (dir) => {
      const manifest = dir === subject.dir ? subject.manifest : (resolver.manifestIn(dir) ?? {});
      return declaredPackages(manifest)
        .filter((name) => shipsWith(manifest, name) && !installation.hasDirectly(name))
        .flatMap((name) => resolver.findPackage(name, dir)?.dir ?? []);
    });
  });
}
