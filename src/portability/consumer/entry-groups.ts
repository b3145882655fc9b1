// Sorts entry points into groups that can share a program.
// The compiler names a type through any entry point that is loaded, so one entry point can hide what another lacks.
import type { Declared } from "../../modules/module-table.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import { reachableFrom } from "../analysis/reach.ts";

interface Group<Item> {
  items: Item[];
  /** The entry files that its program loads. */
  loaded: Set<string>;
  /** The entry files that it must not load. */
  barred: Set<string>;
}

/** For each file, its types that entry points elsewhere export, each as the list of those entry points' files. */
function reExportersByFile(
  { exportsOf }: DeclarationGraph,
  entryFiles: ReadonlySet<string>,
): Map<string, string[][]> {
  const exporters = new Map<Declared, string[]>();
  for (const file of entryFiles) {
    for (const { declared } of [...exportsOf(file).values()].flat())
      if (declared.isType && !exporters.get(declared)?.push(file)) exporters.set(declared, [file]);
  }
  const byFile = new Map<string, string[][]>();
  for (const [{ file }, files] of exporters)
    if (!files.includes(file) && !byFile.get(file)?.push(files)) byFile.set(file, [files]);
  return byFile;
}

/** At most `most` groups. `crowded` counts the items that had to join one in which something may be hidden. */
export function groupEntries<Item extends { entry: { file: string } }>(
  view: DeclarationGraph,
  items: readonly Item[],
  most: number,
): { groups: Item[][]; crowded: number } {
  if (items.length < 2) return { groups: items.map((item) => [item]), crowded: 0 };
  const entryFiles = new Set(view.entries.map(({ file }) => file));
  const reExporters = reExportersByFile(view, entryFiles);
  const groups: Group<Item>[] = [];
  let crowded = 0;
  for (const item of items) {
    const closure = reachableFrom([item.entry.file], view.importsOf);
    const files = [...closure.keys()];
    const loaded = files.filter((file) => entryFiles.has(file));
    const barred = files.flatMap((file) =>
      (reExporters.get(file) ?? [])
        .filter((exporters) => !exporters.some((each) => closure.has(each)))
        .flat(),
    );
    const fits = (group: Group<Item>): boolean =>
      !barred.some((file) => group.loaded.has(file)) && !loaded.some((file) => group.barred.has(file));
    let group = groups.find(fits);
    if (!group && groups.length < most)
      groups.push((group = { items: [], loaded: new Set(), barred: new Set() }));
    if (!group) crowded++;
    group ??= groups.at(-1)!;
    group.items.push(item);
    for (const file of loaded) group.loaded.add(file);
    for (const file of barred) group.barred.add(file);
  }
  return { groups: groups.map((group) => group.items), crowded };
}
