// Orders a value's objects so that an instance is made only once its data is complete.
import { refuse, type ValueShape } from "./inspect.ts";

function* partsOf(value: object, { kind, properties, instance }: ValueShape): Generator<unknown> {
  if (instance) yield instance.data;
  for (const [, descriptor] of properties) yield descriptor.value;
  if (kind === "Map" || kind === "Set")
    for (const entry of (value as Map<unknown, unknown>).entries()) yield* entry;
}

interface Visit {
  value: object;
  parts: Iterator<unknown>;
  depth: number;
  isOpen: boolean;
  /** The outermost object that it leads back to. */
  leadsTo?: Visit | undefined;
}

/** Children first. An instance on a cycle is refused: it cannot be made empty and filled later. */
export function childrenFirst(root: object, shapes: ReadonlyMap<object, ValueShape>): object[] {
  const visits = new Map<object, Visit>();
  const path: Visit[] = [];
  const order: object[] = [];
  const enter = (value: object): void => {
    const visit = { value, parts: partsOf(value, shapes.get(value)!), depth: path.length, isOpen: true };
    visits.set(value, visit);
    path.push(visit);
  };
  const noteCycle = (from: Visit | undefined, to: Visit | undefined): void => {
    while (to && !to.isOpen) to = to.leadsTo === to ? undefined : to.leadsTo;
    if (from && to && to.depth < (from.leadsTo?.depth ?? Infinity)) from.leadsTo = to;
  };
  enter(root);
  for (let visit; (visit = path.at(-1));) {
    const { done, value: part } = visit.parts.next() as IteratorResult<object, object>;
    if (!done && visits.has(part)) noteCycle(visit, visits.get(part));
    else if (!done && shapes.has(part)) enter(part);
    if (!done) continue;
    const { instance, parent, step } = shapes.get(visit.value)!;
    if (instance && visit.leadsTo) refuse("an instance whose serialized data leads back to it", parent, step);
    visit.isOpen = false;
    order.push(path.pop()!.value);
    noteCycle(path.at(-1), visit);
  }
  // A buffer that only views lead to.
  return [...[...shapes.keys()].filter((value) => !visits.has(value)), ...order];
}
