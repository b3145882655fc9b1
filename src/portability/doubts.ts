// Most exports lead only to names that the consumer has. Seeing that takes no evaluation of types.
import type { Declared } from "../modules/module-table.ts";
import { remembered } from "../source/remembered.ts";
import type { DeclarationGraph } from "./analysis/declaration-graph.ts";
import { importersAmong, reachableFrom } from "./analysis/reach.ts";
import { mentionOf } from "./types/handed-out.ts";
import { mentionsOf } from "./types/mentions.ts";
import type { Type } from "./types/model.ts";
import type { Writer } from "./types/written-names.ts";

/** What may lead to a name that the consumers of one entry point lack. */
export interface Doubts {
  aboutDeclaration(declared: Declared): boolean;
  aboutType(type: Type): boolean;
}

/** Type arguments inside type arguments. Past this, a type is in doubt. */
const MAX_DEPTH = 6;

export function doubtFinder(
  { ownFiles, graph }: DeclarationGraph,
  { types, isExported }: Writer,
): (roots: Declared[], canName: (declared: Declared) => boolean) => Doubts {
  const isForeign = ({ file }: Declared): boolean => !ownFiles.has(file);
  const mentions = remembered((declared: Declared) =>
    isForeign(declared) ? [] : mentionsOf(types, graph, declared),
  );
  const isSpelledOut = remembered(
    (declared: Declared) =>
      !isExported(declared) &&
      declared.declarations.every(({ type }) => type === "TSTypeAliasDeclaration") &&
      !reachableFrom(mentions(declared), mentions).has(declared),
  );

  return (roots, canName) => {
    const mentioners = importersAmong(roots, mentions);
    const lacking = [...mentioners.keys()].filter(
      (each) => isForeign(each) || !(canName(each) || isSpelledOut(each)),
    );
    const doubtful = reachableFrom(lacking, (declared) => mentioners.get(declared)!);
    const aboutDeclaration = (declared: Declared): boolean =>
      doubtful.has(declared) || !mentioners.has(declared);
    let depth = 0;
    const inParts = (type: Type): boolean => {
      const named = mentionOf(type);
      if (named && aboutDeclaration(named.declared)) return true;
      const args = type.alias?.args ?? ("args" in type ? type.args : undefined);
      if (args) return args.some((arg) => aboutType(arg()));
      return (
        type.kind === "anonymous" ||
        type.kind === "deferred" ||
        ("parts" in type && type.parts.some(aboutType))
      );
    };
    const aboutType: Doubts["aboutType"] = remembered((type) => {
      const answer = ++depth > MAX_DEPTH || inParts(type);
      depth--;
      return answer;
    });
    return { aboutDeclaration, aboutType };
  };
}
