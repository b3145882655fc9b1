// One `Lazy` for each annotation and each meaning of the type parameters in it. Equal types are then the
// same object, so all that is worked out about one can be remembered.
import { remembered } from "../../source/remembered.ts";
import { childrenOf, type Node } from "../../source/syntax.ts";
import { lazy, type Context, type Lazy, type Type } from "./model.ts";

/** The name, if the annotation is just a name. */
export function bareName(node: Node): string | undefined {
  if (node.type === "TSTypeAnnotation") return bareName(node.typeAnnotation);
  return node.type === "TSTypeReference" && node.typeName.type === "Identifier"
    ? node.typeName.name
    : undefined;
}

const NO_NAMES: ReadonlySet<string> = new Set();

export class LazyTypes {
  readonly #evaluate: (node: Node, context: Context) => Type;
  readonly #made = new Map<Node | string, Map<string, Lazy>>();
  #count = 0;

  constructor(evaluate: (node: Node, context: Context) => Type) {
    this.#evaluate = evaluate;
  }

  readonly #idOf = remembered((_type: Lazy) => this.#count++);

  keyOf(types: Iterable<Lazy>): string {
    let key = "";
    for (const type of types) key += `${this.#idOf(type)},`;
    return key;
  }

  /** The type names in an annotation. Those that are type parameters are among them. */
  readonly namesIn = remembered((node: Node): ReadonlySet<string> => {
    const name = bareName(node);
    const parts = childrenOf(node)
      .map(this.namesIn)
      .filter(({ size }) => size > 0);
    if (name === undefined && parts.length < 2) return parts[0] ?? NO_NAMES;
    return new Set([...(name === undefined ? [] : [name]), ...parts.flatMap((part) => [...part])]);
  });

  of(node: Node, { block, variables }: Context): Lazy {
    const itself = variables.size > 0 && variables.get(bareName(node) ?? "");
    if (itself) return itself;
    const used = new Map<string, Lazy>();
    for (const name of variables.size > 0 ? this.namesIn(node) : NO_NAMES) {
      const variable = variables.get(name);
      if (variable) used.set(name, variable);
    }
    // A keyword means the same wherever it stands.
    const origin = node.type.endsWith("Keyword") ? node.type : node;
    const made = this.#made.get(origin) ?? new Map<string, Lazy>();
    const key = this.keyOf(used.values());
    if (!made.has(key))
      this.#made.set(
        origin,
        made.set(
          key,
          lazy(() => this.#evaluate(node, { block, variables: used })),
        ),
      );
    return made.get(key)!;
  }
}
