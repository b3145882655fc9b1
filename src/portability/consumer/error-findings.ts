// Places a consumer's compiler error in the package, for the rules that report such errors.
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import { reachableFrom, trailTo } from "../analysis/reach.ts";
import { atEdge, inManifest, type PackageFinding } from "../rule.ts";
import { relativePath } from "../../source/paths.ts";
import { quoted } from "../wording.ts";
import type { ConsumerError } from "./strict-check.ts";

type PlacedError = Pick<PackageFinding, "about" | "file" | "at"> & {
  /** The error as the compiler words it, and where it is if that is not the finding's place. */
  description: string;
};

/** An error in a dependency is placed at the import that leads there. */
export function errorPlacer(view: DeclarationGraph): (error: ConsumerError) => PlacedError {
  const loaded = remembered(() => reachableFrom(view.ownFiles.keys(), view.importsOf));
  return ({ code, message, file, offset, entry, dependency }) => {
    const description = `${message.split("\n").slice(0, 3).join("\n")} (TS${code})`;
    if (file === undefined) return { ...inManifest(view, entry!.target), about: `TS${code}`, description };
    if (!dependency) return { about: `TS${code}`, file, at: offset, description };
    const [from, to] = trailTo(loaded(undefined), file);
    const edge =
      view.ownEdges.find((each) => each.from === from && each.file === to) ??
      view.ownEdges.find(({ packageName }) => packageName === dependency.name);
    return {
      ...(edge ? atEdge(edge) : inManifest(view, dependency.name)),
      about: dependency.name,
      description: `In ${relativePath(dependency.dir, file)} of ${quoted(dependency.name)}: ${description}`,
    };
  };
}
