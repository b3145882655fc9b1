// The modules in `precompile.serializers`, which ship instances of classes that typefold does not know.

export interface SerializerModule {
  /** Runs at build time. Gives the data of an instance, or undefined for one that it does not know. */
  serialize(value: object): unknown;
  /** Ships, and makes the instance from that data. */
  deserialize(data: unknown): unknown;
}

/** What shipped code calls the `deserialize` of the module at this place in the list. */
export const deserializerName = (index: number): string => `__typefold_deserialize${index}`;

export function checkedSerializer(namespace: Record<string, unknown>, name: string): SerializerModule {
  const missing = ["serialize", "deserialize"].find((each) => typeof namespace[each] !== "function");
  if (missing === undefined) return namespace as unknown as SerializerModule;
  throw new Error(`${name} is in precompile.serializers, but exports no function named ${missing}.`);
}
