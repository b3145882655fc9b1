// Walks over a graph that is given by its `next` function.

/** Everything that `next` leads to from `starts`, nearest first, each with the item that led to it. */
export function reachableFrom<Item>(
  starts: Iterable<Item>,
  next: (item: Item) => Iterable<Item>,
): Map<Item, Item | undefined> {
  const reached = new Map<Item, Item | undefined>([...starts].map((start) => [start, undefined]));
  for (const item of reached.keys())
    for (const each of next(item)) if (!reached.has(each)) reached.set(each, item);
  return reached;
}

/** The way to `item` in a result of `spread`. */
export function trailTo<Item>(reached: ReadonlyMap<Item, Item | undefined>, item: Item): Item[] {
  const trail: Item[] = [];
  for (let step: Item | undefined = item; step !== undefined; step = reached.get(step)) trail.push(step);
  return trail.reverse();
}

/** For everything that `starts` lead to, the items that lead to it directly. */
export function importersAmong<Item>(
  starts: Iterable<Item>,
  next: (item: Item) => Iterable<Item>,
): Map<Item, Item[]> {
  const importers = new Map([...reachableFrom(starts, next).keys()].map((item) => [item, [] as Item[]]));
  for (const item of importers.keys()) for (const target of next(item)) importers.get(target)!.push(item);
  return importers;
}
