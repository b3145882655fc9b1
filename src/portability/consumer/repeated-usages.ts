// Finds the usages that repeat one another, because several entry points of one program export the same thing.
import { remembered } from "../../source/remembered.ts";
import type { Usage } from "./usage-code.ts";
import type { EntryUsages } from "./usage-files.ts";

/**
 * Gives each repeated usage the first one that has the same code and starts from the same type, and so the same result.
 * What can be named through a namespace depends on how it was imported, so its usages stand for themselves.
 */
export function firstOfEachUsage(group: readonly EntryUsages[]): Map<Usage, Usage> {
  const firsts = new Map<Usage, Usage>();
  const chains = new Map<unknown, Map<string, object>>();
  /** One object for each start and code. */
  const chainOf = (start: unknown, code: string): object => {
    const known = chains.get(start) ?? chains.set(start, new Map()).get(start)!;
    return known.get(code) ?? known.set(code, {}).get(code)!;
  };
  const byChain = new Map<object, Usage>();
  for (const { mode, usages } of group.length > 1 ? group : []) {
    const chainTo: (usage: Usage) => object = remembered(({ parent, root, code }: Usage) =>
      parent ? chainOf(chainTo(parent), code("parent", "grandparent")) : chainOf(root.type, mode),
    );
    // An export itself is written by its own name.
    for (const usage of usages.filter(({ parent, root }) => parent && !root.isNamespace)) {
      const chain = chainTo(usage);
      if (byChain.has(chain)) firsts.set(usage, byChain.get(chain)!);
      else byChain.set(chain, usage);
    }
  }
  return firsts;
}
