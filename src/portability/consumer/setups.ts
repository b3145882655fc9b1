// The consumers to compile: which settings each has, and which entry points it imports.
import type { EntryPoint } from "../../resolution/entry-points.ts";
import type { ImportMode } from "../../resolution/find-package.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import { offersRequire } from "../analysis/run-time-entries.ts";

export interface EntryImport {
  entry: EntryPoint;
  mode: ImportMode;
}

export interface ConsumerSetup {
  resolution: "bundler" | "nodenext";
  /** Its `customConditions`. */
  conditions: string[];
  imports: EntryImport[];
}

const isStandard = (condition: string): boolean =>
  /^(?:types(?:@.*)?|import|require|default)$/.test(condition);

/** A bundler's consumer, one under `nodenext`, and one for each custom condition that has declarations of its own. */
export function consumerSetups(view: DeclarationGraph): ConsumerSetup[] {
  const { subject, published } = view.context;
  const hasMap = subject.manifest.exports !== undefined;
  // Beside `exports`, the other fields serve only resolvers that the compiler has dropped.
  const entries = view.entries.filter(({ field }) => !hasMap || field === "exports");

  function importsUnder(conditions: string[], mode: ImportMode, among = entries): EntryImport[] {
    const { files, typescriptVersion } = published;
    const resolver = new TypeResolver({ files, typescriptVersion, conditions });
    const reached = among.filter(
      ({ subpath, file }) => resolver.resolveInPackage(subject, subpath, mode).file === file,
    );
    return [...new Map(reached.map((entry) => [entry.subpath, { entry, mode }])).values()];
  }

  // Without `exports`, Node wants a subpath spelled as its JavaScript file is named.
  const forNode = entries.filter(({ subpath }) => hasMap || subpath === ".");
  const required = importsUnder(["node"], "require", forNode).filter(({ entry }) =>
    offersRequire(view, entry),
  );
  const setups: ConsumerSetup[] = [
    { resolution: "bundler", conditions: [], imports: importsUnder([], "import") },
    {
      resolution: "nodenext",
      conditions: [],
      imports: [...importsUnder(["node"], "import", forNode), ...required],
    },
  ];
  const covered = new Set(setups.flatMap(({ imports }) => imports.map(({ entry }) => entry.file)));
  const custom = new Map<string, ConsumerSetup>();
  for (const entry of entries) {
    if (covered.has(entry.file)) continue;
    covered.add(entry.file);
    const conditions = entry.conditions.filter((condition) => !isStandard(condition));
    const mode = entry.conditions.includes("require") ? "require" : "import";
    const key = [mode, ...conditions].join();
    if (!custom.has(key))
      custom.set(key, { resolution: mode === "require" ? "nodenext" : "bundler", conditions, imports: [] });
    custom.get(key)!.imports.push(...importsUnder(conditions, mode, [entry]));
  }
  return [...setups, ...custom.values()].filter(({ imports }) => imports.length > 0);
}
