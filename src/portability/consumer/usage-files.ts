// Writes usages into the source files of the made-up consumer.
import type { ConsumerProject } from "./project.ts";
import type { EntryImport } from "./setups.ts";
import { accessOf, type Usage } from "./usage-code.ts";
import { helpersFor } from "./usage-helpers.ts";

export interface EntryUsages extends EntryImport {
  usages: Usage[];
}

export interface UsageFile {
  text: string;
  /** The usage whose line holds an offset. */
  usageAt(offset: number): Usage | undefined;
}

/** The string literal that imports an entry point, by its index. */
type SpecifierOf = (entry: number) => string;

function usageFile(specifierOf: SpecifierOf, exported: readonly Usage[]): UsageFile {
  let text = "";
  const names = new Map<Usage, string>();
  const starts: [number, Usage][] = [];
  const wanted = new Set(exported);
  const variableOf = (usage: Usage): string => {
    if (names.has(usage)) return names.get(usage)!;
    const { parent, root } = usage;
    const [from, before] = [parent && variableOf(parent), parent?.parent && variableOf(parent.parent)];
    const name = `v${names.size}`;
    names.set(usage, name);
    starts.push([text.length, usage]);
    if (from === undefined) {
      const imported = accessOf(root.name).replace(/^\.|^\[|\]$/g, "");
      text += `import { ${imported} as ${name} } from ${specifierOf(root.entry)};${wanted.has(usage) ? ` export const e${name} = ${name};` : ""}\n`;
    } else {
      text += `${wanted.has(usage) ? "export " : ""}const ${name} = ${usage.code(from, before ?? "")};\n`;
    }
    return name;
  };
  for (const usage of exported) variableOf(usage);
  return { text, usageAt: (offset) => starts.findLast(([start]) => start <= offset)?.[1] };
}

/** For each name that it checks, the compiler looks back over all earlier lines, so a long file takes quadratic time. */
const MAX_LINES = 500;

/**
 * For each file, the compiler searches all of `exports` again for the way to each type, so entry points share files.
 * But an import brings a name into scope that other consumers lack. So each namespace and each `export =` gets files of
 * its own, and so do the constants, among which may be the symbol that a type is keyed by.
 */
function scopesOf(
  { view }: ConsumerProject,
  used: readonly EntryUsages[],
  usages: readonly Usage[],
): Usage[][] {
  const scopes = new Map<unknown, Usage[]>();
  for (const usage of usages) {
    const { root, parent } = usage;
    const isAssigned = view.graph.module(used[root.entry]!.entry.file).top.assignment !== undefined;
    const key = root.isNamespace ? root : `${isAssigned && root.entry} ${!parent}`;
    if (!scopes.get(key)?.push(usage)) scopes.set(key, [usage]);
  }
  return [...scopes.values()];
}

/** `rootFiles` also load the entry points whose usages are not written. */
export function writeUsageFiles(
  project: ConsumerProject,
  used: readonly EntryUsages[],
  isWritten: (usage: Usage) => boolean,
): { files: Map<string, UsageFile>; rootFiles: string[] } {
  const files = new Map<string, UsageFile>();
  const loaders = (["import", "require"] as const).map((mode) => {
    const entries = used.filter((each) => each.mode === mode && each.usages.length > 0);
    for (const scope of scopesOf(
      project,
      used,
      entries.flatMap(({ usages }) => usages.filter(isWritten)),
    )) {
      while (scope.length > 0) {
        const file = usageFile((entry) => project.specifierOf(used[entry]!), scope.splice(0, MAX_LINES));
        files.set(project.addFile(file.text, mode), file);
      }
    }
    const imports = entries.map((each) => `import {} from ${project.specifierOf(each)};\n`);
    return project.addFile(imports.join(""), mode);
  });
  const helpers = helpersFor([...files.values()].map(({ text }) => text));
  return { files, rootFiles: [...loaders, ...files.keys(), project.addFile(helpers, "global")] };
}
