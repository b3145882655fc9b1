// Puts a site's value in its place. It keeps nothing of the syntax tree, which can so be freed while the code runs.
import type { Script } from "../../conditionals/flags/script.ts";
import { splice } from "../../conditionals/flags/splice.ts";
import { replace, type MappedEdit } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import { lookUp } from "../../source/scopes.ts";
import type { Serialized } from "../serialize/serialize.ts";
import type { PrecompileSite } from "./plan.ts";
import type { SiteValue } from "../protocol.ts";

export interface ValueSlot {
  /** Where the call starts. */
  offset: number;
  /** The text that goes before and after any value. */
  frame: MappedEdit;
  isAwaited: boolean;
  /** The globals, such as `Map`, whose names mean something else here. */
  shadowed: string[];
}

export function slotsOf({ scopes }: Script, sites: readonly PrecompileSite[]): ValueSlot[] {
  const names = [...new Set(scopes.bindings.map(({ name }) => name).filter((name) => name in globalThis))];
  return sites.map(({ call, place }) => ({
    offset: call.start,
    frame: splice(place),
    isAwaited: place !== call,
    shadowed: names.filter((name) => lookUp(scopes.scopeAt(call), name)),
  }));
}

/** The code of a value, made safe from local names. */
function inScope(
  { offset, shadowed }: ValueSlot,
  { code, globals }: Pick<Serialized, "code" | "globals">,
): string {
  const hidden = globals.filter((name) => shadowed.includes(name));
  if (hidden.length === 0) return code;
  if (shadowed.includes("globalThis")) {
    const message = `This value needs the global ${hidden[0]}, but both that name and globalThis are local here.`;
    throw new FindingError({ rule: "invalid-precompile", offset, message, help: "Rename one of them." });
  }
  return `(function (${hidden.join(", ")}) { return ${code}; })(${hidden.map((name) => `globalThis.${name}`).join(", ")})`;
}

export function valueEdit(slot: ValueSlot, { code, globals, isPromise }: SiteValue): MappedEdit {
  const value =
    isPromise && !slot.isAwaited
      ? { code: `Promise.resolve(${code})`, globals: [...globals, "Promise"] }
      : { code, globals };
  return replace(slot.frame, ...slot.frame.parts.toSpliced(1, 0, inScope(slot, value)));
}
