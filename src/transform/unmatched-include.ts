// Warns of an `include` pattern that matches nothing, since the files that it was meant for ship unfolded.
import fs from "node:fs";
import path from "node:path";
import type { PluginOptions } from "../config/options.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { ruleMessage, type Messages } from "./build-error.ts";
import { asList, matcher, opensPackages } from "./files.ts";
import type { PluginSession } from "./session.ts";

type Pattern = string | RegExp;

/** The patterns that have matched or been reported. One plugin may take part in several builds, as with workers. */
const settled = new WeakMap<object, Set<Pattern>>();

function settledOf(options: PluginOptions): Set<Pattern> {
  // A host may copy the options for one of its builds, and then the list is what stays the same.
  const key = typeof options.include === "object" ? options.include : options;
  if (!settled.has(key)) settled.set(key, new Set());
  return settled.get(key)!;
}

function report(
  options: PluginOptions,
  root: string,
  place: string,
  matches: (pattern: Pattern) => boolean,
): Messages {
  const done = settledOf(options);
  const open = asList(options.include).filter((pattern) => !done.has(pattern) && done.add(pattern));
  const warnings = open
    .filter((pattern) => !matches(pattern))
    .map((pattern) =>
      ruleMessage(
        "unmatched-include",
        `The \`include\` pattern ${typeof pattern === "string" ? `"${pattern}"` : pattern} matches no file ${place}.`,
        `Correct it or remove it. Paths and globs start at ${root}, and a file that no pattern matches is not folded.`,
      ),
    );
  return { errors: [], warnings };
}

/** Notes the patterns that match in a build that is only a part of the whole, such as a worker's. */
export function noteIncluded({ options, root }: PluginSession, files: readonly string[]): void {
  for (const pattern of asList(options.include))
    if (files.some(matcher([pattern], root))) settledOf(options).add(pattern);
}

/** For the end of a build, which knows its files. */
export function unmatchedInBuild(session: PluginSession, files: Iterable<string>): Messages {
  const { options, root, directivesSeen, readAtBuildTime } = session;
  const all = [...files, ...directivesSeen.keys(), ...readAtBuildTime];
  return report(options, root, "of this build", (pattern) => all.some(matcher([pattern], root)));
}

/** For a dev server, a loader, or one of a framework's several builds, none of which sees all files. */
export async function unmatchedOnDisk({ options, root }: PluginSession): Promise<Messages> {
  if (!options.include) return { errors: [], warnings: [] };
  const { diskFileSystem, filesUnder } = await import("../resolution/file-system.ts");
  return report(options, root, "on disk", (pattern) => {
    if (opensPackages(pattern)) return true;
    const place = typeof pattern === "string" ? path.resolve(root, pattern) : root;
    const start = [...foldersUpFrom(place)].find((each) => fs.existsSync(each))!;
    if (typeof pattern === "string" && start === place) return true;
    const matches = matcher([pattern], root);
    for (const file of filesUnder(diskFileSystem(), start)) if (matches(file)) return true;
    return false;
  });
}
