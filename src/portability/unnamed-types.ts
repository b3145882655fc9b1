// The types that an entry point hands out, but that its consumers cannot name.
import type { EntryPoint } from "../resolution/entry-points.ts";
import type { Declared } from "../modules/module-table.ts";
import { remembered } from "../source/remembered.ts";
import type { DeclarationGraph } from "./analysis/declaration-graph.ts";
import { doubtFinder } from "./doubts.ts";
import { Nameability } from "./nameability.ts";
import { Evaluator } from "./types/evaluate.ts";
import { Explorer, isClass, mentionOf, type Visit } from "./types/handed-out.ts";
import { alternativesOf, type Mention, type Type } from "./types/model.ts";
import { stepsTo, usageOf } from "./types/usage.ts";
import { writtenNames } from "./types/written-names.ts";

export interface UnnamedType {
  entry: EntryPoint;
  /** What to re-export: the type, or the namespace around it. */
  declared: Declared;
  /** Whether the module that declares it exports it. */
  isExported: boolean;
  mention: Mention;
  /** The last place in the package's own files on the way to it. */
  ownPlace: Pick<Mention, "file" | "offset">;
  /** Consumer code whose value has the type in it. */
  expression: string;
}

/** A method or a function is there to be called. Its own type, with its parameters, is seldom written. */
const isFunction = (type: Type): boolean =>
  type.kind === "anonymous" && !type.alias && !/^TS(?:TypeLiteral|MappedType)$/.test(type.nodes[0]!.type);

/** As in `export const { refetch } = useQuery()`: a function that a call returns in a plain object. */
const isDestructured = ({ kind, type, previous }: Visit): boolean =>
  kind === "property" &&
  previous?.kind === "call" &&
  isFunction(type) &&
  !alternativesOf(previous.type).some(isClass);

function outermost(declared: Declared): Declared {
  const owner = declared.home?.owner;
  return owner?.home ? outermost(owner) : declared;
}

/** A consumer that imports a namespace has every name in it, so each namespace is a group of its own. */
function rootGroups({ graph }: DeclarationGraph, file: string): Map<string, Declared>[] {
  const assigned = graph.module(file).top.assignment ? graph.moduleValue(file) : [];
  const exported =
    assigned.length > 0 ? new Map([[assigned[0]!.declared.name, assigned]]) : graph.exportsOf(file);
  const roots = [...exported].flatMap(([name, found]) =>
    found
      .filter(({ declared, typeOnly }) => declared.isValue && !typeOnly)
      .map(
        ({ declared }) =>
          [name === "default" && declared.name !== "*" ? declared.name : name, declared] as const,
      ),
  );
  const namespaces = roots.filter(([, { bodies }]) => bodies.length > 0);
  return [
    new Map(roots.filter(([, { bodies }]) => bodies.length === 0)),
    ...namespaces.map((root) => new Map([root])),
  ];
}

export function findUnnamedTypes(view: DeclarationGraph): UnnamedType[] {
  const types = new Evaluator(view.graph);
  const nameability = new Nameability(view);
  const writer = { types, isExported: nameability.isExported };
  const findDoubts = doubtFinder(view, writer);
  const explorer = new Explorer(types);
  const namesInMember = remembered((type: Type) =>
    isFunction(type) ? [] : writtenNames(writer, type, false),
  );
  const namesInResult = remembered((type: Type) => writtenNames(writer, type, true));

  function namesAt(visit: Visit): Mention[] {
    // What is only a parameter does not count, unless no file at all exports it.
    if (isDestructured(visit))
      return namesInResult(visit.type).filter(({ declared }) => !writer.isExported(declared));
    const isMember = visit.kind === "export" || visit.kind === "property" || visit.kind === "element";
    return (isMember ? namesInMember : namesInResult)(visit.type);
  }

  function inEntry(entry: EntryPoint): UnnamedType[] {
    const found = new Map<Declared, UnnamedType>();
    const canName = remembered((declared: Declared) => nameability.canName(declared, entry));
    const groups = rootGroups(view, entry.file);
    const doubts = findDoubts(
      groups.flatMap((group) => [...group.values()]),
      canName,
    );
    const search = explorer.newSearch(doubts.aboutType);
    for (const group of groups) {
      const inScope = new Set([...group.values()].flatMap((root) => [...nameability.namesUnder(root)]));
      const roots = [...group]
        .filter(([, declared]) => doubts.aboutDeclaration(declared))
        .map(([name, declared]) => {
          const place = { file: declared.file, offset: declared.declarations[0]?.start ?? 0 };
          return [name, types.valueOf({ declared, ...place })] as const;
        });
      for (const visit of search(new Map(roots))) {
        for (const mention of namesAt(visit)) {
          if (canName(mention.declared) || inScope.has(mention.declared)) continue;
          const outer = outermost(mention.declared);
          const declared = canName(outer) ? mention.declared : outer;
          if (found.has(declared)) continue;
          const places = [...stepsTo(visit).map(({ type }) => mentionOf(type)), mention];
          const ownPlace = places.findLast((each) => each && view.ownFiles.has(each.file)) ?? {
            file: entry.file,
            offset: 0,
          };
          const isExported = nameability.isExported(declared);
          found.set(declared, { entry, declared, isExported, mention, ownPlace, expression: usageOf(visit) });
        }
      }
    }
    return [...found.values()];
  }

  // With `exports`, the other fields serve only old resolvers, which can import any file.
  const isOpen = view.context.subject.manifest.exports === undefined;
  const entries = view.entries.filter(({ field }) => isOpen || field === "exports");
  return [...new Map(entries.toReversed().map((entry) => [entry.file, entry])).values()]
    .reverse()
    .flatMap(inEntry);
}
