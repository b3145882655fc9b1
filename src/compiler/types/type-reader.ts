// Answers questions about the types of one program, and asks the compiler each only once.
import type { CheckerApi, CheckerSymbol, CheckerType, IndexSignature } from "./checker-api.ts";
import { findAssertions, type AssertionSite } from "./find-assertions.ts";
import { readAliasInstance, readClassInstance, readTypeParameter, type GenericInstance } from "./generics.ts";
import { readProperty, readSignature, type PropertyDetails, type SignatureDetails } from "./members.ts";
import { readStructure, type TypeStructure } from "./structure.ts";
import { mapSteps, runSteps, wait, type Steps } from "./steps.ts";

function cached<Key, Value>(read: (key: Key) => Steps<Value>): (key: Key) => Steps<Value> {
  const known = new Map<Key, Value | Promise<Value>>();
  return function* (key) {
    if (!known.has(key)) known.set(key, runSteps(read(key)));
    const value = yield* wait(known.get(key) as Value | Promise<Value>);
    known.set(key, value);
    return value;
  };
}

export class TypeReader {
  readonly #api: CheckerApi;
  readonly #details = new Map<CheckerSymbol, PropertyDetails>();
  readonly #signatureParameters = new Set<CheckerType>();

  constructor(api: CheckerApi) {
    this.#api = api;
  }

  /** The assertions of `typefold/test` that compare two types. */
  assertionsIn(file: string): Steps<AssertionSite[]> {
    return findAssertions(this.#api, file);
  }

  readonly structure = cached((type: CheckerType) => this.#readStructure(type));
  readonly typeParameter = cached((type: CheckerType) => readTypeParameter(this.#api, type));
  readonly instance = cached((type: CheckerType) => this.#readInstance(type));

  /** By key. Those of an intersection are merged. */
  readonly properties = cached((type: CheckerType) => this.#readProperties(type));

  *property(owner: CheckerType, symbol: CheckerSymbol): Steps<PropertyDetails> {
    const details = this.#details.get(symbol) ?? (yield* readProperty(this.#api, owner, symbol));
    this.#details.set(symbol, details);
    return details;
  }

  readonly indexSignatures = cached((type: CheckerType): Steps<readonly IndexSignature[]> =>
    wait(this.#api.indexSignatures(type)),
  );

  readonly callSignatures = cached((type: CheckerType) => this.#readSignatures(type, 0));
  readonly constructSignatures = cached((type: CheckerType) => this.#readSignatures(type, 1));

  /** The type as the compiler writes it in its messages. */
  print(type: CheckerType): Steps<string> {
    return wait(this.#api.checker.typeToString(type));
  }

  /** What declares the type. Instances of one declaration have the same. */
  declarer(type: CheckerType): Steps<object | undefined> {
    return wait(this.#api.symbolOf(type));
  }

  /** Under `exactOptionalPropertyTypes`, the `undefined` that `?` adds is another type than this one. */
  readonly writtenUndefined = cached<void, CheckerType>(() => wait(this.#api.checker.getUndefinedType()));

  *#readStructure(type: CheckerType): Steps<TypeStructure> {
    const api = this.#api;
    const structure = yield* readStructure(api, type);
    if (structure.kind !== "parameter" || this.#signatureParameters.has(type)) return structure;
    // Inside a distributive conditional type, 7.1 has a copy of the parameter, with the original for its constraint.
    const original = yield* wait(api.follow(type, "constraint"));
    if (!original || !(original.flags & api.enums.TypeFlags.TypeParameter)) return structure;
    const isCopy = (yield* this.declarer(original)) === (yield* this.declarer(type));
    return isCopy ? { kind: "same", type: original } : structure;
  }

  *#readInstance(type: CheckerType): Steps<GenericInstance | undefined> {
    return (yield* readClassInstance(this.#api, type)) ?? (yield* readAliasInstance(this.#api, type));
  }

  *#readProperties(type: CheckerType): Steps<Map<string, CheckerSymbol>> {
    const symbols = yield* wait(this.#api.checker.getPropertiesOfType(type));
    return new Map(symbols.map((symbol) => [symbol.escapedName, symbol]));
  }

  *#readSignatures(type: CheckerType, kind: number): Steps<SignatureDetails[]> {
    const signatures = yield* wait(this.#api.checker.getSignaturesOfType(type, kind));
    const details = yield* mapSteps(signatures, (signature) => readSignature(this.#api, signature));
    for (const parameter of details.flatMap(({ typeParameters }) => typeParameters))
      this.#signatureParameters.add(parameter);
    return details;
  }
}
