// Describes how an expression's value relates to an object that is being followed through a module.
import type { Node } from "../../source/syntax.ts";
import type { PathKey } from "../language.ts";

export interface ObjectUse {
  /** "write" changes the part at `path`, "call" calls it or its method, and "hand" gives it to code of another module. */
  kind: "write" | "call" | "hand";
  /** Whether what the call returns is changed, which may be a part of the object. */
  changesResult?: boolean | undefined;
  node: Node;
  /** When it happens: `node`, or the call that brought the object into the function that holds `node`. */
  at: Node;
  path: PathKey[];
  /** The property that is written, or the method that is called. */
  key?: PathKey | undefined;
}

/** What an expression gives, in terms of the object that is followed. */
export interface Held {
  /** From the object down to the part in question. */
  path: PathKey[];
  /** From the expression's value down to that part, through new arrays and objects: `[null]` for `[list]`. */
  wrap: PathKey[];
  /** Set for a shallow copy of the part. These properties were replaced in it. */
  copyWithout?: string[] | undefined;
  /** The calls that led into the current function, outermost first. */
  calls: Node[];
  /** Set for the result of this call, which may be a part of the object. */
  resultOf?: ObjectUse | undefined;
}

export function partOf(held: Held, key: PathKey): Held | undefined {
  const [outer] = held.wrap;
  if (key === "length" || key === "size") return undefined;
  if (outer !== undefined)
    return outer === null || key === null || outer === key
      ? { ...held, wrap: held.wrap.slice(1) }
      : undefined;
  if (key !== null && held.copyWithout?.includes(key)) return undefined;
  return { ...held, path: [...held.path, key], copyWithout: undefined };
}

export const inside = (held: Held | undefined, ...keys: PathKey[]): Held | undefined =>
  held && { ...held, wrap: [...keys, ...held.wrap] };

export const itemsOf = (held: Held): Held | undefined => inside(partOf(held, null), null);

export const copyOf = (held: Held, without: string[] = []): Held | undefined =>
  held.wrap.length > 0 ? held : { ...held, copyWithout: [...(held.copyWithout ?? []), ...without] };
