// The files that each file imports in one profile: in any way, at run time, and at build time.
import path from "node:path";
import { mentionsMarkers } from "../compiler/build-time/code.ts";
import { componentLanguageOf, type FoldedSources } from "../compiler/sources.ts";
import { readComponent } from "../conditionals/flags/component.ts";
import { esbuildErrors, loadEsbuild } from "../config/load-esbuild.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import type { ImportResolver } from "../resolution/import-resolver.ts";
import { toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { dialectOf } from "../source/syntax.ts";

/** A specifier, or a `/// <reference>`. */
export interface FileMention {
  kind: "import" | "path" | "types" | "lib";
  name: string;
  offset: number;
}

type Edge = FileMention & { target: string };

const MENTION =
  /\b(?:from\s*|(?:import|require)\s*(?:\(\s*(?:\/\*.*?\*\/\s*)*)?)(["'`])([^"'`\r\n]+)\1|\/\/\/\s*<reference\s[^>]*?\b(path|types|lib)\s*=\s*["']([^"']+)/g;

const TYPE_CLAUSE = /\b(?:import|export)\s+type\s*\{[^{}]*\}\s*$/;

/** Found without parsing, so text in a string or a comment may be taken for one. */
export function mentionsIn(text: string): FileMention[] {
  return [...text.matchAll(MENTION)].flatMap(({ 2: specifier, 3: kind = "import", 4: reference, index }) => {
    const before = text.slice(text.lastIndexOf("\n", index) + 1, index);
    const isCommentedOut = /^\s*(?:\/\/|\*(?!\/))/.test(before) && !/[{@]import$|[{<@]$/.test(before);
    return isCommentedOut
      ? []
      : { kind: kind as FileMention["kind"], name: specifier ?? reference!, offset: index };
  });
}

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

/** The specifiers that are left once types are stripped. Undefined if esbuild cannot read the text. */
function strippedSpecifiers(
  loader: "ts" | "tsx" | "jsx",
  keepsUnused: boolean,
  code: string,
): Set<string> | undefined {
  const compilerOptions = { verbatimModuleSyntax: keepsUnused, experimentalDecorators: true };
  try {
    const stripped = loadEsbuild().transformSync(code, {
      loader,
      // Otherwise a specifier outside ASCII comes back escaped.
      charset: "utf8",
      legalComments: "none",
      tsconfigRaw: { compilerOptions },
    });
    return new Set(mentionsIn(stripped.code).map(({ name }) => name));
  } catch (error) {
    if (esbuildErrors(error)) return undefined;
    throw error;
  }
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
  readonly #stripped = new Map<string, Map<string, Set<string> | undefined>>();

  stripped(...[loader, keepsUnused, code]: Parameters<typeof strippedSpecifiers>): Set<string> | undefined {
    const key = `${loader} ${keepsUnused}`;
    const byCode = this.#stripped.get(key) ?? new Map<string, Set<string> | undefined>();
    if (!byCode.has(code))
      this.#stripped.set(key, byCode.set(code, strippedSpecifiers(loader, keepsUnused, code)));
    return byCode.get(code);
  }

  hasStripped(code: string): boolean {
    return [...this.#stripped.values()].some((byCode) => byCode.has(code));
  }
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
    return this.#scans.hasStripped(code) ? 0 : code.length;
  }

  /** What a bundler would follow. An import whose names are used only as types is dropped, also without `type`. */
  runTimeImportsOf(file: string): string[] {
    return this.#keptIn(file, "shipped");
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

  #keptIn(file: string, version: "shipped" | "unpruned"): string[] {
    const edges = isDeclarationFile(file) ? [] : this.#edgesOf(file);
    if (edges.length === 0) return [];
    const { code } = this.#folded.get(file)!;
    const text = mentionsMarkers(code) ? this.#folded.buildTimeCodeOf(file)?.[version] : undefined;
    const language = componentLanguageOf(file);
    const script = text !== undefined && language ? readComponent(text, language).scriptText : (text ?? code);
    const { verbatim, decoratorMetadata } = this.#resolverFor(file).settings;
    const dialect = dialectOf(file) as "ts" | "tsx" | "jsx";
    // A template can use any import of its component.
    const keepsUnused = verbatim || language !== undefined || (decoratorMetadata && /^\s*@/m.test(code));
    const kept = this.#scans.stripped(dialect, keepsUnused, script);
    return edges
      .filter(({ kind, name }) => kind === "path" || !kept || kept.has(name))
      .map(({ target }) => target);
  }
}
