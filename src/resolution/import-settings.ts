// What a tsconfig says about how imports are written and resolved.
import path from "node:path";
import { toPosix } from "../source/paths.ts";
import { readTsconfigOrNone, referencedTsconfig } from "./tsconfig.ts";

export interface ImportSettings {
  tsconfig: string | undefined;
  typescriptVersion: string | undefined;
  /** "node" is `node16` and later, where each file has its own format. */
  module: "node" | "commonjs" | "es" | "preserve";
  /** `node10` resolution knows nothing of `exports` and `imports` maps. */
  readsMaps: boolean;
  verbatim: boolean;
  isolated: boolean;
  /** A default import of an `export =` gives its value. */
  defaultInterop: boolean;
  allowsTsExtensions: boolean;
  preservesJsx: boolean;
  erasableOnly: boolean;
  /** The types in a decorated signature are used at run time. */
  decoratorMetadata: boolean;
  conditions: readonly string[];
  moduleSuffixes: readonly string[];
  rootDirs: readonly string[];
  /** Each key of `paths` with one absolute target. Both may hold a `*`. */
  paths: { pattern: string; target: string }[];
  aliases(specifier: string): string[];
  /** The tsconfig files that it refers to. */
  references: string[];
}

function moduleKind(written: string, isLegacy: boolean): ImportSettings["module"] {
  if (written.startsWith("node")) return "node";
  if (written === "preserve") return "preserve";
  return written.startsWith("es") || (written === "" && !isLegacy) ? "es" : "commonjs";
}

/** `conditions` are a profile's. */
export function readImportSettings(
  tsconfig: string | undefined,
  typescriptVersion?: string,
  conditions: readonly string[] = [],
): ImportSettings {
  const { config, aliases } = readTsconfigOrNone(tsconfig);
  const options = config.compilerOptions ?? {};
  // TypeScript 6 changed the defaults.
  const isLegacy = typescriptVersion?.startsWith("5.") ?? false;
  const module = moduleKind(options.module?.toLowerCase() ?? "", isLegacy);
  const resolution = options.moduleResolution?.toLowerCase() ?? "";
  const isNodeNext = /^node(?:16|next)$/.test(resolution);
  const readsMaps = isNodeNext || resolution === "bundler" || !isLegacy;
  return {
    tsconfig,
    typescriptVersion,
    module,
    readsMaps,
    verbatim: options.verbatimModuleSyntax ?? false,
    isolated: options.isolatedModules ?? false,
    defaultInterop: options.allowSyntheticDefaultImports ?? options.esModuleInterop ?? readsMaps,
    allowsTsExtensions: Boolean(
      options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions,
    ),
    preservesJsx: options.jsx?.toLowerCase() === "preserve",
    erasableOnly: options.erasableSyntaxOnly ?? false,
    decoratorMetadata: options.emitDecoratorMetadata ?? false,
    conditions: [...(isNodeNext ? ["node"] : []), ...(options.customConditions ?? []), ...conditions],
    moduleSuffixes: options.moduleSuffixes ?? [],
    rootDirs: (options.rootDirs ?? []).map((dir) => toPosix(path.resolve(path.dirname(tsconfig!), dir))),
    paths: Object.keys(options.paths ?? {}).flatMap((pattern) =>
      aliases(pattern).map((target) => ({ pattern, target: toPosix(path.resolve(target)) })),
    ),
    aliases,
    references: (config.references ?? []).map((reference) => referencedTsconfig(tsconfig!, reference.path)),
  };
}
