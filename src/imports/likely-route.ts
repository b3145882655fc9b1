// Picks the import that the author most likely meant for a missing name, or none where that would be a guess.
import { isBuiltin } from "node:module";
import type { Route } from "../modules/best-specifier.ts";
import { isBuiltinExport } from "../modules/builtin-properties.ts";
import { memberName, withWrappers, type Node } from "../source/syntax.ts";
import type { BuildFile } from "./build-file.ts";

/** A habit has this many times the imports of all other candidates together. */
const CLEAR_LEAD = 3;

/** Nearly all that these export is a usual name for a variable: `type`, `platform`, `title`, `userInfo`. */
const FULL_OF_COMMON_NAMES = /^(?:node:)?(?:os|process|console|constants|cluster)$/;

/** Node exports these too, but a call of one is more often that of a forgotten parameter. */
const USUAL_CALLBACKS = [
  "resolve",
  "release",
  "format",
  "parse",
  "log",
  "error",
  "on",
  "once",
  "run",
  "open",
  "close",
  "get",
  "set",
];

/** Node's modules export hundreds of everyday words, so the use itself has to point to one of them. */
function fitsBuiltin(version: BuildFile, route: Route, use: Node): boolean {
  const { name, specifier, kind, way } = route;
  const parent = withWrappers(use).parent!;
  const isHabit = version.chooser.importsOf(route).length > 0;
  if (kind !== "named" && parent.type === "MemberExpression") {
    const member = memberName(parent) ?? "";
    return isBuiltinExport(specifier, member) && (isHabit || !(member in String.prototype));
  }
  if ("callee" in parent && parent.callee === withWrappers(use))
    return isHabit || !USUAL_CALLBACKS.includes(name);
  if (FULL_OF_COMMON_NAMES.test(specifier))
    return /^[A-Z]/.test(name) || (isHabit && !isFunctionOf(specifier, name));
  return (
    /[A-Z]/.test(name) ||
    (kind === "named" && (isHabit || way === "in-use") && !USUAL_CALLBACKS.includes(name))
  );
}

const isFunctionOf = (specifier: string, name: string): boolean =>
  typeof Reflect.get(process.getBuiltinModule(specifier) ?? {}, name) === "function";

/** How many folders two paths have in common. */
const sharedDepth = (a: string, b: string): number =>
  a.split("/").findIndex((part, at) => part !== b.split("/")[at]);

function byHabit({ chooser, build, file }: BuildFile, routes: readonly Route[]): Route | undefined {
  const imports = routes.map((route) => chooser.importsOf(route));
  const counts = imports.map((each) => each.filter(({ isRenamed }) => !isRenamed).length);
  const most = Math.max(...counts);
  const leader = routes[counts.indexOf(most)];
  // A renamed import shows that a thing is in use, but not that it is what the name usually means.
  const rest = imports.filter((_, at) => routes[at] !== leader).flat().length;
  const nearness = ({ found }: Route): number => sharedDepth(file, found[0]!.declared.file);
  const rivals = routes.filter((route) => route !== leader && build.modules.files.has(route.source.file));
  // One part of a project can have its own thing of a common name, which the habit of the rest says nothing about.
  if (
    rivals.some(
      (rival) => build.modules.files.has(leader!.source.file) && nearness(rival) > nearness(leader!),
    )
  )
    return undefined;
  // The missing import may have been the only one of the user's own export, so one use elsewhere does not outweigh that.
  return most >= (rivals.length > 0 ? 2 : 1) && most >= CLEAR_LEAD * rest ? leader : undefined;
}

/** `routes` lead to different things, and `uses` are the identifiers that need one. */
export function likelyRoute(
  version: BuildFile,
  routes: readonly Route[],
  uses: readonly Node[],
): Route | undefined {
  const route = routes.length > 1 ? byHabit(version, routes) : routes[0];
  if (!route || !isBuiltin(route.specifier)) return route;
  return uses.some((use) => fitsBuiltin(version, route, use)) ? route : undefined;
}
