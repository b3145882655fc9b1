// The declarations that the compiler names when it writes a type into a consumer's declaration file.
import type { Declared } from "../../modules/module-table.ts";
import type { Node } from "../../source/syntax.ts";
import {
  STILL_OPEN,
  withOpenParameters,
  type Lazy,
  type Mention,
  type Signature,
  type Type,
  type Types,
} from "./model.ts";
import { parameterOf } from "./shapes.ts";

export interface Writer {
  types: Types;
  /** Whether its own module exports it. The compiler spells out an alias or a class that fails this. */
  isExported(declared: Declared): boolean;
}

/** The compiler gives up on a type that is too long to write, so there is no use in going on. */
const MAX_PARTS = 5000;
const MAX_DEPTH = 40;

const isA = (declared: Declared, kind: RegExp): boolean =>
  declared.declarations.some(({ type }) => kind.test(type));

export function writtenNames({ types, isExported }: Writer, root: Type, withParameters: boolean): Mention[] {
  const names: Mention[] = [];
  const seen = new Set<Type>();
  const spelling = new Set<Declared | Node>();
  let depth = 0;

  const writeAll = (parts: Iterable<Lazy>): void => {
    for (const part of parts) write(part());
  };

  function writeSignature(signature: Signature): void {
    const { typeParameters, parameters, result } = signature;
    const inner = withOpenParameters(signature, STILL_OPEN);
    const inputs = [
      ...typeParameters.flatMap((parameter) => [parameter.constraint, parameter.default]),
      ...parameters.map((parameter) => parameterOf(parameter).annotation),
    ];
    if (withParameters) for (const annotation of inputs) write(types.evaluate(annotation, inner));
    write(result(inner));
  }

  function spellOut(type: Type, identity: Declared | Node): void {
    if (spelling.has(identity)) return;
    spelling.add(identity);
    const { properties, elements, calls, constructs } = types.shapeOf(type);
    writeAll([...properties.values(), ...elements]);
    [...calls, ...constructs].forEach(writeSignature);
    spelling.delete(identity);
  }

  function writeForm(type: Type): void {
    if (type.kind === "instance" || type.kind === "static") {
      const { declared } = type.mention;
      const canSpell = !isExported(declared) && isA(declared, /^(?:ClassDeclaration|TSDeclareFunction)$/);
      if (canSpell && !types.shapeOf(type).hasPrivateMembers) return spellOut(type, declared);
      names.push(type.mention);
    }
    if (type.kind === "anonymous") spellOut(type, type.nodes[0]!);
    else if ("args" in type) writeAll(type.args);
    else if (type.kind === "deferred") writeAll(type.parts);
    else if ("parts" in type) type.parts.forEach(write);
  }

  function write(type: Type): void {
    const mention = type.alias?.mention;
    // An object type that holds itself can only be written by name.
    const recurs = mention && type.kind === "anonymous" && spelling.has(type.nodes[0]!);
    if (recurs) names.push(mention);
    if (recurs || seen.has(type) || seen.size > MAX_PARTS || depth > MAX_DEPTH) return;
    seen.add(type);
    depth++;
    if (type.alias && (!mention || isExported(mention.declared))) {
      if (mention) names.push(mention);
      writeAll(type.alias.args);
    } else writeForm(type);
    depth--;
  }

  write(root);
  return names;
}
