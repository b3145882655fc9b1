// Keeps the values of one build's `precompile()` calls, so that a call has the same value in each part of
// the build, and in the dev server until one of its inputs changes.
import type { HostSettings } from "./context.ts";
import type { SiteValue } from "./protocol.ts";

export interface StoredValue {
  value: SiteValue;
  /** The state of each file, folder and variable that the value may have come from. */
  inputs: ReadonlyMap<string, string>;
}

export class ValueStore {
  /** By the signature of a call's code. Parts with other inputs each have their own value. */
  readonly values: Map<string, StoredValue[]> = new Map();
  /** The calls that some realm is running now. */
  readonly claims: Map<string, { owner: object; released: Promise<void> }> = new Map();
  /** The parts of the build that have started. */
  readonly parts: Set<string> = new Set();
}

const byName = new Map<string, ValueStore>();
const byObject = new WeakMap<object, ValueStore>();

/** The store of the build that a part is starting in. */
export function joinBuild({ group, part }: NonNullable<HostSettings["build"]>): ValueStore {
  let store = typeof group === "string" ? byName.get(group) : byObject.get(group);
  if (!store || store.parts.has(part)) store = new ValueStore();
  store.parts.add(part);
  if (typeof group === "string") byName.set(group, store);
  else byObject.set(group, store);
  return store;
}
