// The files that each file imports in one profile: in any way, at run time, and at build time.
import path from "node:path";
import { componentLanguageOf, type FoldedSources } from "../compiler/sources.ts";
import { readComponent } from "../conditionals/flags/component.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import type { ImportResolver } from "../resolution/import-resolver.ts";
import { toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { dialectOf } from "../source/syntax.ts";
import { mentionsIn, type FileMention } from "./file-mentions.ts";
import { StrippedImports, type Strippable } from "./stripped-imports.ts";

type Edge = FileMention & { target: string };

/** A file without its build-time code, or with it. */
type Version = "shipped" | "unpruned";

const TYPE_CLAUSE = /\b(?:import|export)\s+type\s*\{[^{}]*\}\s*$/;

/** The file that a mention leads to. A `lib` leads to none. */
export function targetOf(
  { kind, name }: FileMention,
  from: string,
  resolver: ImportResolver,
): string | undefined {
  if (kind === "lib") return undefined;
  const file = kind === "path" ? path.resolve(path.dirname(from), name) : resolver.lookUp(name, from).file;
  return file && toPosix(resolver.files.realPath(file));
}

/** What does not depend on a profile, so that most files are scanned and stripped once. */
export class ImportScans {
  readonly mentionsIn = remembered(mentionsIn);
  readonly edgesOf = remembered((resolver: ImportResolver) =>
    remembered((file: string) =>
      remembered((code: string): Edge[] =>
        this.mentionsIn(code).flatMap((mention) => {
          const target = targetOf(mention, file, resolver);
          return target === undefined ? [] : { ...mention, target };
        }),
      ),
    ),
  );
  readonly stripped = new StrippedImports();
}

/** Only the user's files are in it. */
export class ProfileImportGraph {
  readonly #folded: FoldedSources;
  readonly #resolverFor: (file: string) => ImportResolver;
  readonly #scans: ImportScans;

  constructor(folded: FoldedSources, resolverFor: (file: string) => ImportResolver, scans: ImportScans) {
    this.#folded = folded;
    this.#resolverFor = resolverFor;
    this.#scans = scans;
  }

  /** For values or for types. */
  importsOf(file: string): string[] {
    return this.#edgesOf(file).map(({ target }) => target);
  }

  /** The same without those that say `import type`. It is cheap, and holds every run-time import. */
  readonly possibleImportsOf = remembered((file: string): string[] => {
    const code = this.#folded.get(file)?.code ?? "";
    return this.#edgesOf(file)
      .filter(({ offset }) => !TYPE_CLAUSE.test(code.slice(Math.max(offset - 200, 0), offset)))
      .map(({ target }) => target);
  });

  /** About how many characters `runTimeImportsOf` would have to read. */
  costOfStripping(file: string): number {
    const code = this.#folded.get(file)?.code ?? "";
    return this.#scans.stripped.has(code) ? 0 : code.length;
  }

  /** What a bundler would follow. An import whose names are used only as types is dropped, also without `type`. */
  runTimeImportsOf(file: string): string[] {
    return this.#keptIn(file, "shipped");
  }

  /** Does the slow part of `runTimeImportsOf` without blocking this thread. */
  async prepareRunTimeImportsOf(file: string): Promise<void> {
    const script = this.#scriptOf(file, "shipped");
    if (script) await this.#scans.stripped.prepare(script);
  }

  buildTimeImportsOf(file: string): string[] {
    if (!this.#folded.hasBuildTimeCode(file)) return [];
    const shipped = this.runTimeImportsOf(file);
    return this.#keptIn(file, "unpruned").filter((target) => !shipped.includes(target));
  }

  readonly #edgesOf = remembered((file: string): Edge[] =>
    this.#scans
      .edgesOf(this.#resolverFor(file))(file)(this.#folded.get(file)?.code ?? "")
      .filter(({ target }) => this.#folded.sources.isChecked(target)),
  );

  /** Undefined where nothing can be imported. */
  #scriptOf(file: string, version: Version): Strippable | undefined {
    if (isDeclarationFile(file) || this.#edgesOf(file).length === 0) return undefined;
    const { code } = this.#folded.get(file)!;
    const text = this.#folded.sources.mentionsMarkers(file)
      ? this.#folded.buildTimeCodeOf(file)?.[version]
      : undefined;
    const language = componentLanguageOf(file);
    const { verbatim, decoratorMetadata } = this.#resolverFor(file).settings;
    return {
      code: text !== undefined && language ? readComponent(text, language).scriptText : (text ?? code),
      loader: dialectOf(file) as Strippable["loader"],
      // A template can use any import of its component.
      keepsUnused: verbatim || language !== undefined || (decoratorMetadata && /^\s*@/m.test(code)),
    };
  }

  #keptIn(file: string, version: Version): string[] {
    const script = this.#scriptOf(file, version);
    if (!script) return [];
    const kept = this.#scans.stripped.specifiersIn(script);
    return this.#edgesOf(file)
      .filter(({ kind, name }) => kind === "path" || !kept || kept.has(name))
      .map(({ target }) => target);
  }
}
