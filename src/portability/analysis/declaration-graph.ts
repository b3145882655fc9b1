// The files that a consumer's compiler loads, starting from each entry point.
import path from "node:path";
import type { EntryPoint } from "../../resolution/entry-points.ts";
import { isScriptFile, isTypeScriptFile } from "../../resolution/extensions.ts";
import { ModuleGraph, type Export } from "../../modules/module-graph.ts";
import type { Link } from "../../modules/module-table.ts";
import { isRelative } from "../../resolution/specifier.ts";
import { relativePath } from "../../source/paths.ts";
import { eachWithPauses } from "../../source/pauses.ts";
import { remembered } from "../../source/remembered.ts";
import type { PackageDeclarations } from "../published/declarations.ts";
import {
  classifyReference,
  type ReferenceProblem,
  type PackageContext,
  type ReferenceTarget,
} from "./classify-reference.ts";
import { importersAmong } from "./reach.ts";
import { referencesIn, suppressionIn, type ModuleReference } from "./references.ts";

/** A reference, with where it leads. Only those in the package's own files have a `cause`. */
export interface ReferenceEdge extends ModuleReference, ReferenceTarget {
  from: string;
  /** It is under `@ts-ignore`. */
  isSuppressed: boolean;
}

/** When the compiler itself wrote such a specifier, it had no good name for a type. */
const DEAD_ENDS: readonly ReferenceProblem[] = [
  "absolute",
  "into-node-modules",
  "outside",
  "blocked",
  "no-such-subpath",
];

export const typedTarget = ({ file }: ReferenceEdge): string[] =>
  file !== undefined && isTypeScriptFile(file) ? [file] : [];

export class DeclarationGraph {
  readonly context: PackageContext;
  readonly declarations: PackageDeclarations;
  /** The entry points that are published. */
  readonly entries: EntryPoint[];
  readonly graph: ModuleGraph;
  /** The package's published files that an entry point leads to. Only these are checked. */
  readonly ownFiles = new Map<string, string | undefined>();

  constructor(context: PackageContext, declarations: PackageDeclarations) {
    this.context = context;
    this.declarations = declarations;
    this.entries = declarations.entries.filter(({ file }) => context.published.files.kindOf(file) === "file");
    this.graph = new ModuleGraph({
      read: declarations.files.read,
      resolve: (link, from) => this.#follow(link, from),
    });
    for (const { file } of this.entries) this.ownFiles.set(file, undefined);
  }

  /** Finds the package's own files. Until it is done, only the entry points' own text may be looked at. */
  async load(): Promise<void> {
    await eachWithPauses(this.ownFiles.keys(), (file) => {
      for (const next of this.ownImportsOf(file)) if (!this.ownFiles.has(next)) this.ownFiles.set(next, file);
    });
  }

  /** A barrel can have thousands. */
  readonly exportsOf = remembered((file: string): ReadonlyMap<string, Export[]> =>
    this.graph.exportsOf(file),
  );

  readonly edgesOf = remembered((file: string): ReferenceEdge[] => {
    const module = this.graph.module(file);
    const isOwn = this.ownFiles.has(file);
    const isSuppressed = isOwn ? suppressionIn(module) : () => false;
    return referencesIn(module).map((reference) => ({
      ...reference,
      ...(isOwn ? this.#classify(reference, file) : this.#resolveForeign(reference, file)),
      from: file,
      isSuppressed: isSuppressed(reference.offset) || isSuppressed(reference.start),
    }));
  });

  /** The package's own published files that `file` leads to directly. */
  readonly ownImportsOf = remembered((file: string): string[] => {
    const edges = this.#isUnemitted(file) ? this.#edgesOfSource(file) : this.edgesOf(file);
    return edges.filter(({ cause, packageName }) => !cause && packageName === undefined).flatMap(typedTarget);
  });

  /** Every file that `file` leads to directly, whether or not a consumer could follow. */
  readonly importsOf = remembered((file: string): string[] =>
    this.edgesOf(file)
      .filter(({ cause }) => cause !== "alias")
      .flatMap(typedTarget),
  );

  readonly #ownImporters = remembered(() => importersAmong(this.ownFiles.keys(), this.ownImportsOf));

  /** The package's own files that lead directly to `file`. */
  readonly ownImportersOf = (file: string): string[] => this.#ownImporters(undefined).get(file) ?? [];

  readonly #sources = remembered(
    () => new Set([...this.declarations.emitted.values()].map(({ source }) => source)),
  );

  isEmittedSource(file: string): boolean {
    return this.#sources(undefined).has(file);
  }

  readonly #ownEdges = remembered(() => [...this.ownFiles.keys()].flatMap(this.edgesOf));

  get ownEdges(): ReferenceEdge[] {
    return this.#ownEdges(undefined);
  }

  /** `file` as messages name it. */
  nameOf(file: string): string {
    return relativePath(this.context.subject.dir, file);
  }

  /** What a consumer writes to import an entry point. */
  specifierOf({ subpath }: Pick<EntryPoint, "subpath">): string {
    return (this.context.subject.manifest.name ?? ".") + subpath.slice(1);
  }

  #isUnemitted(file: string): boolean {
    const emitted = this.declarations.emitted.get(file);
    return emitted !== undefined && emitted.text === undefined;
  }

  /** Without its declarations, a file's relative imports are the best guess at what it would lead to. */
  #edgesOfSource(file: string): ReferenceEdge[] {
    const { subject } = this.context;
    const sources = new ModuleGraph({ read: subject.files.read, resolve: () => undefined });
    return referencesIn(sources.module(this.declarations.emitted.get(file)!.source))
      .filter(({ specifier, kind }) => kind === "import" && isRelative(specifier))
      .map((reference) => ({
        ...reference,
        ...classifyReference(this.context, reference, file),
        from: file,
        isSuppressed: false,
      }));
  }

  #classify(reference: ModuleReference, from: string): ReferenceTarget {
    const target = classifyReference(this.context, reference, from);
    const source = this.declarations.emitted.get(from)?.source;
    if (!target.cause || source === undefined) return target;
    const { resolver, subject } = this.context;
    // The build has yet to copy the stylesheet or the JSON file.
    const beside = target.cause === "absent" ? resolver.resolve(reference.specifier, source).file : undefined;
    if (beside !== undefined && !isScriptFile(beside) && /\.json$|^effect/.test(reference.kind + beside))
      return {};
    const leadsNowhere = DEAD_ENDS.includes(target.cause) || (target.cause === "undeclared" && !target.file);
    const isWritten = ['"', "'"].some((quote) =>
      subject.files.read(source).includes(quote + reference.specifier + quote),
    );
    return leadsNowhere && !isWritten && reference.kind === "import"
      ? { ...target, cause: "invented" }
      : target;
  }

  #resolveForeign({ kind, specifier, mode }: ModuleReference, from: string): ReferenceTarget {
    const { resolver } = this.context;
    if (kind === "lib") return {};
    const { file, through } =
      kind === "path"
        ? resolver.resolvePath(path.resolve(path.dirname(from), specifier))
        : resolver[kind === "types" ? "resolveTypesReference" : "resolve"](specifier, from, { mode });
    return { file, packageName: through?.name };
  }

  readonly #targetsIn = remembered((file: string) => {
    const sound = this.edgesOf(file).filter(({ kind, cause, isSuppressed, packageName }) => {
      return kind === "import" && !cause && !(isSuppressed && packageName !== undefined);
    });
    return new Map(sound.map((edge) => [edge.specifier, typedTarget(edge)[0]]));
  });

  /** A broken import is not followed, so that nothing behind it is reported a second time. */
  #follow({ specifier }: Link & { specifier: string }, from: string): string | undefined {
    return this.#targetsIn(from).get(specifier);
  }
}
