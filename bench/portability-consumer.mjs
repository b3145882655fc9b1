// Generates consumer code for one entry point, guided by the compiler's checker. See portability-precision.mjs.
import fs from "node:fs";
import ts from "ts6";

export const OPTIONS = {
  strict: true,
  declaration: true,
  skipLibCheck: true,
  types: [],
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
};

const MAX_VALUES = 6000;
/** How often one declaration is followed, over all the types that have it: handed out, and inside an argument. */
const MAX_VISITS = [2, 6];

// Passing `any` picks only the first overload that fits, so the others are reached by matching the function's type.
const overloads = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("; ");
const matcher = (count, index, prefix) =>
  `F extends { ${overloads(count, (at) => (at === index ? `${prefix}(...a: infer A): infer R` : `${prefix}(...a: any): any`))} } ? [A, R] : never`;

/** Returns the text of several files. Each namespace has its own, since importing one brings its names into scope. */
export function consumerOf(probe, specifier) {
  fs.writeFileSync(probe, `import * as all from ${JSON.stringify(specifier)};`);
  const program = ts.createProgram([probe], OPTIONS);
  const checker = program.getTypeChecker();
  const entry = checker.getSymbolAtLocation(program.getSourceFile(probe).statements[0].moduleSpecifier);
  const targetOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const values = checker.getPropertiesOfType(checker.getTypeOfSymbol(entry));
  const namespaces = values.filter((symbol) => targetOf(symbol).flags & ts.SymbolFlags.Module);
  const groups = [
    values.filter((symbol) => !namespaces.includes(symbol)),
    ...namespaces.map((symbol) => [symbol]),
  ];
  return groups.map((roots) => generate(program, specifier, roots));
}

function generate(program, specifier, roots) {
  const checker = program.getTypeChecker();
  const lines = [
    `import { ${roots.map(({ name }, index) => `${name} as root${index}`).join(", ")} } from ${JSON.stringify(specifier)};`,
    "declare const anything: any;",
    "type Member<T, K extends PropertyKey> = T extends unknown ? (K extends keyof T ? T[K] : never) : never;",
    "type Element<T> = T extends Iterable<infer E> | AsyncIterable<infer E> ? E : T extends Record<string, infer V> ? V : never;",
    "type Callable<T> = Extract<T, Function>;",
  ];
  const matchers = new Set();
  const visits = new Map();
  const queue = [];
  const isFresh = (key, isSupplied) => {
    const counts = visits.get(key) ?? [0, 0];
    visits.set(key, counts);
    return counts[Number(isSupplied)]++ < MAX_VISITS[Number(isSupplied)];
  };
  // `supplied` is how deep inside an argument a value lies. Such a value is the consumer's own, and is not exported.
  const add = (type, code, supplied) => {
    if (queue.length >= MAX_VALUES || supplied > 3 || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Void))
      return;
    const name = `v${queue.length}`;
    queue.push({ type, name, supplied });
    lines.push(`${supplied === undefined ? "export " : ""}const ${name} = ${code};`);
  };
  const asValue = (type) => `(anything as () => ${type})()`;
  const isStandard = ({ declarations }) =>
    !declarations?.[0] || program.isSourceFileDefaultLibrary(declarations[0].getSourceFile());

  function call({ name, supplied }, signatures, prefix) {
    signatures.forEach((signature, index) => {
      if (!isFresh(signature.declaration ?? signature, supplied !== undefined)) return;
      const alias = `Overload${prefix.trim()}${signatures.length}_${index}`;
      matchers.add(`type ${alias}<F> = ${matcher(signatures.length, index, prefix)};`);
      const parts = `${alias}<Callable<typeof ${name}>>`;
      signature.parameters.forEach((parameter, at) => {
        add(
          checker.getTypeOfSymbol(parameter),
          asValue(`${parts}[0][${at}]`),
          supplied === undefined ? 0 : undefined,
        );
      });
      if (supplied !== undefined) return;
      const result = signature.getReturnType();
      const args = Array(signature.minArgumentCount).fill("anything").join(", ");
      if (prefix && signature.declaration) add(result, asValue(`Callable<typeof ${name}>["prototype"]`));
      add(result, `${prefix}(${name} as Callable<typeof ${name}>)(${args})`);
      if (signatures.length > 1 || signature.typeParameters) add(result, asValue(`${parts}[1]`));
    });
  }

  function follow(value, type) {
    const { name, supplied } = value;
    const inside = supplied === undefined ? undefined : supplied + 1;
    if (type.flags & ts.TypeFlags.Conditional) {
      for (const branch of [type.root.node.trueType, type.root.node.falseType]) {
        if (isFresh(branch, supplied !== undefined)) followAll(value, checker.getTypeAtLocation(branch));
      }
    }
    if (
      !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) ||
      !isFresh(type, supplied !== undefined)
    )
      return;
    const promised = checker.getPromisedTypeOfPromise(type);
    if (promised) add(promised, `await ${name}`, supplied);
    const isCollection =
      type.symbol && isStandard(type.symbol) && type.objectFlags & ts.ObjectFlags.Reference;
    const elements = [
      ...checker.getIndexInfosOfType(type).map((info) => info.type),
      ...(isCollection ? checker.getTypeArguments(type) : []),
    ];
    for (const element of promised ? [] : elements) add(element, asValue(`Element<typeof ${name}>`), inside);
    for (const property of checker.getPropertiesOfType(type)) {
      const isMapped = property.flags & ts.SymbolFlags.Transient && !property.declarations;
      if ((isStandard(property) && !isMapped) || /^(?:__@|#)/.test(property.name)) continue;
      if (
        ts.getDeclarationModifierFlagsFromSymbol(property) & ts.ModifierFlags.NonPublicAccessibilityModifier
      )
        continue;
      if (!isFresh(property.declarations?.[0] ?? checker.getTypeOfSymbol(property), supplied !== undefined))
        continue;
      add(
        checker.getTypeOfSymbol(property),
        asValue(`Member<typeof ${name}, ${JSON.stringify(property.name)}>`),
        inside,
      );
    }
    call(value, type.getCallSignatures(), "");
    call(value, type.getConstructSignatures(), "new ");
  }

  function followAll(value, declared) {
    const type = (declared.isTypeParameter() && declared.getConstraint()) || declared;
    for (const part of type.isUnion() ? type.types : [type]) follow(value, part);
  }

  roots.forEach((root, index) => add(checker.getTypeOfSymbol(root), `root${index}`));
  for (const value of queue) followAll(value, value.type);
  return [...lines, ...matchers].join("\n");
}
