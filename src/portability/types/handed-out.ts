// The values that a consumer can get from an export: by calling, reading, awaiting, or passing a callback.
import { remembered } from "../../source/remembered.ts";
import { bareName } from "./later.ts";
import { alternativesOf, ANY_CHOICE, UNKNOWABLE, withOpenParameters } from "./model.ts";
import type { Context, Mention, Shape, Signature, Type, Types } from "./model.ts";
import { parameterOf } from "./shapes.ts";

/** One thing that a consumer does with a value. After "argument", the consumer is the one who supplies it. */
interface Move {
  kind:
    | "export"
    | "property"
    | "element"
    | "await"
    | "call"
    | "new"
    | "argument"
    | "new-argument"
    | "parameter";
  name?: string;
  type: Type;
}

export interface Visit extends Move {
  previous: Visit | undefined;
  /** How deep inside an argument it lies. Undefined for a value that the package hands out. */
  inArgument: number | undefined;
}

/** Generic types can go on wrapping each other without end. */
const MAX_INSTANTIATIONS = 12;
/** How far into an options object callbacks are looked for. A property that holds a list is one step. */
const MAX_OPTION_DEPTH = 2;

const leadsOn = ({ type: { kind } }: Move): boolean =>
  kind !== "opaque" && kind !== "chosen" && kind !== "literal";

export const mentionOf = (type: Type): Mention | undefined =>
  type.alias?.mention ?? ("mention" in type ? type.mention : undefined);

/** A consumer does not write an instance of the package's class by hand. */
export const isClass = (type: Type): boolean =>
  "mention" in type && type.mention.declared.declarations.some((node) => node.type === "ClassDeclaration");

export class Explorer {
  readonly #types: Types;

  constructor(types: Types) {
    this.#types = types;
  }

  /**
   * Makes a function that lists what some exports hand out, nearest first. It visits each type once,
   * however many of its calls lead there, and skips those that are not worthwhile.
   */
  newSearch(isWorthwhile: (type: Type) => boolean): (roots: ReadonlyMap<string, Type>) => Visit[] {
    // By direction, then by declaration: the instantiations that were followed.
    const followed = remembered((_inArgument: number | undefined) =>
      remembered((_origin: object) => new Set<Shape | Type>()),
    );
    const isNew = (type: Type, inArgument: number | undefined): boolean => {
      const instantiations = followed(inArgument)(this.#types.originOf(type));
      const { size } = instantiations;
      return (
        size < MAX_INSTANTIATIONS &&
        instantiations.add(type.kind === "global" ? type : this.#types.shapeOf(type)).size > size
      );
    };
    return (roots) => {
      const visits = [...roots].map(([name, type]): Visit => ({
        kind: "export",
        name,
        type,
        previous: undefined,
        inArgument: undefined,
      }));
      for (const previous of visits) {
        const depth = previous.inArgument;
        for (const type of alternativesOf(previous.type)) {
          if (
            !leadsOn({ kind: "export", type }) ||
            (depth !== undefined && isClass(type)) ||
            !isNew(type, depth)
          )
            continue;
          for (const { kind, name, type: next } of depth === undefined
            ? this.#uses(type)
            : this.#supplies(type)) {
            const inArgument = kind.endsWith("argument")
              ? 0
              : depth === undefined || kind === "parameter"
                ? undefined
                : depth + Number(kind === "property" || previous.kind !== "property");
            if ((inArgument ?? 0) <= MAX_OPTION_DEPTH && isWorthwhile(next))
              visits.push({ kind, name, type: next, previous, inArgument });
          }
        }
      }
      return visits.filter(({ inArgument }) => inArgument === undefined);
    };
  }

  #uses(type: Type): Move[] {
    const promised =
      type.kind === "global" && /^Promise(?:Like)?$/.test(type.name) ? type.args[0] : undefined;
    return promised ? [{ kind: "await", type: promised() }] : this.#usesOfShape(this.#types.shapeOf(type));
  }

  #supplies(type: Type): Move[] {
    return this.#suppliesOfShape(this.#types.shapeOf(type));
  }

  readonly #usesOfShape = remembered((shape: Shape): Move[] =>
    [
      ...membersOf(shape),
      ...shape.calls.flatMap((signature) => this.#call(signature, "call", "argument")),
      ...shape.constructs.flatMap((signature) => this.#call(signature, "new", "new-argument")),
    ].filter(leadsOn),
  );

  /** In a value that the consumer passes in, it is the parameters of callbacks that are handed out. */
  readonly #suppliesOfShape = remembered((shape: Shape): Move[] => {
    const received = shape.calls.flatMap((signature) => {
      const context = withOpenParameters(signature, UNKNOWABLE);
      return statedParameters(signature).map(({ name, annotation, isRest }): Move => {
        return {
          kind: "parameter",
          name: isRest ? `...${name}` : name,
          type: this.#types.evaluate(annotation, context),
        };
      });
    });
    return [...received, ...membersOf(shape)].filter(leadsOn);
  });

  /** The consumer's arguments choose a type parameter. One that no argument mentions falls back. */
  #bind({ typeParameters, parameters, context }: Signature): Context {
    if (typeParameters.length === 0) return context;
    const variables = new Map(context.variables);
    const bound = { ...context, variables };
    const inputs = [...parameters, ...typeParameters.flatMap(({ constraint }) => constraint ?? [])];
    for (const { name } of typeParameters) variables.set(name.name, ANY_CHOICE);
    for (const { name, constraint, default: fallback } of typeParameters) {
      const otherwise = fallback ?? constraint;
      const isInferred = inputs.some((input) => this.#types.namesIn(input).has(name.name));
      if (otherwise && !isInferred) variables.set(name.name, this.#types.later(otherwise, bound));
    }
    return bound;
  }

  #call(signature: Signature, kind: Move["kind"], passing: Move["kind"]): Move[] {
    const context = this.#bind(signature);
    const passed = statedParameters(signature).map(({ annotation }): Move => {
      const own =
        annotation && signature.typeParameters.find(({ name }) => name.name === bareName(annotation));
      return { kind: passing, type: this.#types.evaluate(own ? own.constraint : annotation, context) };
    });
    return [{ kind, type: signature.result(context) }, ...passed];
  }
}

const statedParameters = ({ parameters }: Signature): ReturnType<typeof parameterOf>[] =>
  parameters.map(parameterOf).filter(({ name }) => name !== "this");

const membersOf = ({ properties, elements }: Shape): Move[] => [
  ...[...properties].map(([name, type]): Move => ({ kind: "property", name, type: type() })),
  ...elements.map((type): Move => ({ kind: "element", type: type() })),
];
