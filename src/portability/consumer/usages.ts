// Follows the exports of entry points step by step, and collects what a consumer might export on the way.
import type { TypeShape } from "../../compiler/shapes/type-shape.ts";
import { remembered } from "../../source/remembered.ts";
import {
  isCallable,
  isNamespace,
  objectsIn,
  type ExportedUsages,
  type FollowedValue,
  type Receiver,
} from "./followed-value.ts";
import { accessOf, type Usage } from "./usage-code.ts";
import { UsageWriter, type UsageRequest } from "./usage-writer.ts";

/** One type is exported this often for each entry point, in case a line does not compile. */
const EXPORTS_TRIED = 2;

async function exportsOf(namespace: TypeShape | undefined, entry: number): Promise<FollowedValue[]> {
  const objects = (await namespace?.objects()) ?? [];
  const members = (await Promise.all(objects.map((object) => object.members()))).flat();
  const isSynthetic = members.some(({ name, file }) => name === "default" && file === undefined);
  return members.map(({ name, type }): FollowedValue => {
    const shown = name !== "default" && accessOf(name).startsWith(".") ? name : "lib";
    const root = { entry, name, isNamespace: false };
    const usage = { root, code: String, shown, steps: 0, members: [], isExported: true };
    const siblings =
      isSynthetic && name === "default" ? new Set(members.map((each) => each.name)) : undefined;
    return { usage, shape: type, role: "member", ...(siblings && { siblings }) };
  });
}

/** The usages that end in an export, nearest first, of the entry points whose types are `namespaces`. */
export async function usagesOf(
  namespaces: readonly (TypeShape | undefined)[],
  request: UsageRequest,
): Promise<{ usages: Usage[]; isCutShort: boolean }> {
  const writer = new UsageWriter(request);
  let wave = (await Promise.all(namespaces.map(exportsOf))).flat();
  const usages: Usage[] = [];
  const tried = new Map<TypeShape, number[]>();
  const add = ({ usages: added, type }: ExportedUsages): void => {
    const { entry } = added[0]!.root;
    const entries = (type && tried.get(type)) ?? [];
    if (type?.isPrimitive || entries.filter((each) => each === entry).length >= EXPORTS_TRIED) return;
    if (type) tried.set(type, [...entries, entry]);
    usages.push(...added);
  };
  const objectsOf = remembered(objectsIn);
  let room = request.bounds.lines;
  let isCutShort = false;
  while (wave.length > 0) {
    isCutShort ||= wave.length > room;
    wave = wave.slice(0, Math.max(room, 0));
    room -= wave.length;
    const shapes = await Promise.all(wave.map(({ shape }) => shape()));
    const facts = await Promise.all(
      wave.map((value, index) => (writer.isEnd(value) ? [] : objectsOf(shapes[index]!))),
    );
    const receivers = wave.map((value, index) =>
      facts[index]!.map(({ object, symbol, isPart, signatures }): Receiver => ({
        value,
        object,
        symbol,
        isPart,
        signatures,
      })),
    );
    wave.forEach(({ usage, role, isDestructured }, index) => {
      const hasNamespace = receivers[index]!.some(({ symbol }) => isNamespace(symbol));
      if (!usage.parent) Object.assign(usage.root, { isNamespace: hasNamespace, type: shapes[index] });
      // A function is there to be called. Few consumers export it as it is, with the types of its parameters.
      const isUsedInPlace =
        role === "member" && !isDestructured && (hasNamespace || receivers[index]!.some(isCallable));
      if (usage.isExported && !isUsedInPlace) add({ usages: [usage], type: shapes[index] });
    });
    const work = receivers.flat().flatMap((receiver) => {
      const goesOn = writer.stepsLeft(receiver.value) > 0 && writer.isFirstVisit(receiver);
      const isCalled = goesOn || receiver.value.role !== "result";
      return [isCalled ? writer.callsOn(receiver) : [], goesOn ? writer.contentsOf(receiver) : []];
    });
    const next = (await Promise.all(work)).flat();
    wave = next.filter((each) => "usage" in each);
    for (const each of next) if ("usages" in each) add(each);
  }
  return { usages: usages.sort((a, b) => a.steps - b.steps), isCutShort };
}
