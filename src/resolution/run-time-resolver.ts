// Finds the file that a specifier loads at run time, by asking oxc-resolver.
import type { NapiResolveOptions, ResolverFactory, TsconfigResult } from "oxc-resolver";
import { messageOf } from "../source/errors.ts";
import type { ImportMode } from "./find-package.ts";
import { createOxcResolver } from "./load-oxc-resolver.ts";

export const EXTENSIONS: readonly string[] = [
  ".ts",
  ".tsx",
  ".mts",
  ".cts",
  ".mjs",
  ".js",
  ".jsx",
  ".cjs",
  ".json",
];

const CONDITIONS: Record<ImportMode, string[]> = {
  import: ["node", "import", "module-sync"],
  require: ["node", "require", "module-sync"],
};

const SOURCES: NapiResolveOptions = {
  extensions: [...EXTENSIONS],
  extensionAlias: {
    ".js": [".js", ".ts", ".tsx"],
    ".jsx": [".jsx", ".tsx"],
    ".mjs": [".mjs", ".mts"],
    ".cjs": [".cjs", ".cts"],
  },
  mainFields: ["main", "module"],
};

const STYLES = {
  /** Node's own rules. */
  node: { extensions: [".js", ".json", ".node"] },
  /** As a bundler that builds for Node: TypeScript sources too, and no need for an extension. */
  sources: SOURCES,
  /** The same, with the `paths` of each importing file's tsconfig. */
  project: { ...SOURCES, tsconfig: "auto" },
} satisfies Record<string, NapiResolveOptions>;

/** It remembers what it has read, so make a new one to see changes. */
export class RunTimeResolver {
  readonly #byMode: Record<ImportMode, ResolverFactory>;

  /** `conditions` are a profile's, and take the place of Node's. */
  constructor(style: keyof typeof STYLES, conditions?: readonly string[]) {
    const namesFor = (mode: ImportMode): string[] => (conditions ? [...conditions, mode] : CONDITIONS[mode]);
    const forImports = createOxcResolver({ ...STYLES[style], conditionNames: namesFor("import") });
    this.#byMode = {
      import: forImports,
      require: forImports.cloneWithOptions({ ...STYLES[style], conditionNames: namesFor("require") }),
    };
  }

  resolve(specifier: string, importer: string, mode: ImportMode): { path?: string; error?: string } {
    try {
      return this.#byMode[mode].resolveFileSync(importer, specifier);
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** The tsconfig that governs a file, through `references` too. Only the "project" style has one. */
  tsconfigOf(file: string): TsconfigResult | undefined {
    return this.#byMode.import.findTsconfigSync(file) ?? undefined;
  }
}
