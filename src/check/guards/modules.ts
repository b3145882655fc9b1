// Gives the guard analysis the scripts of one build: the user's as folded, and the JavaScript of packages.
import { isDeclarationFile, isTypeScriptFile } from "../../resolution/extensions.ts";
import { ImportResolver } from "../../resolution/import-resolver.ts";
import { readImportSettings } from "../../resolution/import-settings.ts";
import { RunTimeResolver } from "../../resolution/run-time-resolver.ts";
import { toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { Node } from "../../source/syntax.ts";
import type { Build } from "../build.ts";
import type { ParsedScript, Scripts } from "./scripts.ts";

/** A larger file of a package is not searched for a guard, since parsing it would slow every check. */
const LARGEST_PACKAGE_FILE = 400_000;

const escaped = (name: string): string => name.replace(/[^\w]/g, "\\$&");

export class GuardModules {
  readonly #build: Build;
  readonly #scripts: Scripts;
  readonly #assigned = new Map<string, boolean>();
  #types: ImportResolver | undefined;
  #runTime: RunTimeResolver | undefined;

  constructor(build: Build, scripts: Scripts) {
    this.#build = build;
    this.#scripts = scripts;
  }

  isOwn(file: string): boolean {
    return this.#build.folded.get(file) !== undefined;
  }

  readonly scriptOf = remembered((file: string): ParsedScript | undefined => {
    const code = this.textOf(file);
    return code === undefined ? undefined : this.#scripts.get(file, code);
  });

  /** One of the user's files, or else the JavaScript that the build loads from a package. */
  resolve(specifier: string, from: string): string | undefined {
    const own = this.resolveOwn(specifier, from);
    if (own !== undefined && !isDeclarationFile(own)) return own;
    this.#runTime ??= new RunTimeResolver("sources", this.#build.settings.profile.conditions);
    const { path } = this.#runTime.resolve(specifier, from, "import");
    return path === undefined ? own : toPosix(path);
  }

  resolveOwn(specifier: string, from: string): string | undefined {
    const found = this.isOwn(from) ? this.#resolver.lookUp(specifier, from).file : undefined;
    return found !== undefined && this.isOwn(toPosix(found)) ? toPosix(found) : undefined;
  }

  /** Whether the compiler drops an import statement because only types refer to its names. */
  isElided(file: string, statement: Node | null | undefined): boolean {
    if (statement?.type !== "ImportDeclaration" || statement.specifiers.length === 0) return false;
    const { scopes } = this.scriptOf(file)!;
    const uses = statement.specifiers.flatMap(({ local }) => scopes.bindingOf(local)!.references);
    return isTypeScriptFile(file) && uses.every(({ erased }) => erased) && !this.#resolver.settings.verbatim;
  }

  /** False is certain. It parses nothing. */
  mayExport(file: string, name: string): boolean {
    const text = this.textOf(file) ?? "";
    return text.includes(name) || /\bexport\s*\*/.test(text);
  }

  /** Whether `file` or any of the user's files has text that may assign this property of the object `holder`. */
  mayAssign(file: string, property: string, holder = "default"): boolean {
    const target = String.raw`(?:\.${escaped(property)}|\[["']${escaped(property)}["']\]|\b${escaped(holder)}\[[^\]]*\])`;
    const call = String.raw`(?:assign|defineProperty|defineProperties|set)\(\s*${escaped(holder)}\b`;
    const pattern = new RegExp(String.raw`${target}\s*(?:[|&?]{2})?=(?!=)|${call}`);
    const hasMatch = (each: string): boolean => {
      const text = this.textOf(each) ?? "";
      return (text.includes(property) || text.includes(holder)) && pattern.test(text);
    };
    if (!this.#assigned.has(pattern.source))
      this.#assigned.set(pattern.source, [...(this.#build.files ?? [])].some(hasMatch));
    return this.#assigned.get(pattern.source)! || hasMatch(file);
  }

  get #resolver(): ImportResolver {
    const { tsconfig, settings } = this.#build;
    return (this.#types ??= new ImportResolver(
      readImportSettings(tsconfig, undefined, settings.profile.conditions),
    ));
  }

  textOf(file: string): string | undefined {
    const own = this.#build.folded.get(file)?.code;
    if (own !== undefined || isDeclarationFile(file)) return own;
    const text = this.#resolver.textOnDisk(file);
    return text.length > LARGEST_PACKAGE_FILE ? undefined : text;
  }
}
