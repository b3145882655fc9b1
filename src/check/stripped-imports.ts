// Asks esbuild which imports are left of a script once its types are stripped.
import type { TransformOptions, TransformResult } from "esbuild";
import { esbuildErrors, loadEsbuild } from "../config/load-esbuild.ts";
import { mentionsIn } from "./file-mentions.ts";

export interface Strippable {
  code: string;
  loader: "ts" | "tsx" | "jsx";
  keepsUnused: boolean;
}

/** Undefined if esbuild cannot read the text. */
type KeptSpecifiers = Set<string> | undefined;

const optionsFor = ({ loader, keepsUnused }: Strippable): TransformOptions => ({
  loader,
  // Otherwise a specifier outside ASCII comes back escaped.
  charset: "utf8",
  legalComments: "none",
  tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: keepsUnused, experimentalDecorators: true } },
});

const keptBy = ({ code }: TransformResult): KeptSpecifiers =>
  new Set(mentionsIn(code).map(({ name }) => name));

function unreadable(error: unknown): KeptSpecifiers {
  if (esbuildErrors(error)) return undefined;
  throw error;
}

function stripNow(script: Strippable): KeptSpecifiers {
  try {
    return keptBy(loadEsbuild().transformSync(script.code, optionsFor(script)));
  } catch (error) {
    return unreadable(error);
  }
}

/** Strips each text once. */
export class StrippedImports {
  readonly #byOptions = new Map<string, Map<string, KeptSpecifiers>>();

  specifiersIn(script: Strippable): KeptSpecifiers {
    const known = this.#knownFor(script);
    if (!known.has(script.code)) known.set(script.code, stripNow(script));
    return known.get(script.code);
  }

  /** Lets `specifiersIn` answer at once. */
  async prepare(script: Strippable): Promise<void> {
    const [known, { code }] = [this.#knownFor(script), script];
    if (!known.has(code))
      known.set(code, await loadEsbuild().transform(code, optionsFor(script)).then(keptBy, unreadable));
  }

  has(code: string): boolean {
    return [...this.#byOptions.values()].some((known) => known.has(code));
  }

  #knownFor({ loader, keepsUnused }: Strippable): Map<string, KeptSpecifiers> {
    const key = `${loader} ${keepsUnused}`;
    if (!this.#byOptions.has(key)) this.#byOptions.set(key, new Map());
    return this.#byOptions.get(key)!;
  }
}
