// The part of a Next.js configuration that makes Turbopack fold.
import { createRequire } from "node:module";
import path from "node:path";
import type { PluginOptions } from "../../config/options.ts";
import { TypefoldError } from "../../source/errors.ts";
import { unsupportedHost } from "../../transform/build-error.ts";
import { FOLDABLE_ID, MAY_NEED_WORK, skipsPackages } from "../../transform/files.ts";
import { encodeOptions, nextLoader, ownFile, type NextSassOptions } from "./options.ts";

type Loader = string | { loader: string };

interface Rule {
  loaders?: unknown[];
  condition?: unknown;
}

export interface TurbopackConfig {
  turbopack?: { rules?: Record<string, Rule | (Rule | Loader)[]> };
  sassOptions?: { implementation?: string; typefold?: NextSassOptions };
}

/** Any file. A plain "*" may be the user's key, and a glob that names Sass files makes Next.js warn. */
const OWN_GLOB = "{*,typefold}";

/** Older versions have no conditions in their rules, so they would fold both sides alike. */
function refuseOldTurbopack(): void {
  // The running command's own copy, whichever folder the project is in.
  const { version } = createRequire(path.resolve(process.argv[1] ?? "next"))("next/package.json") as {
    version: string;
  };
  if (Number.parseInt(version) >= 16) return;
  throw unsupportedHost(
    `typefold/next needs Next.js 16 or newer for Turbopack, but this is ${version}.`,
    "Upgrade, or leave out --turbopack.",
  );
}

/** One copy of a rule for the browser and one for the server, with typefold's loader to run after its own. */
const forEachSide = (rule: Rule, options: PluginOptions, job: "source" | "output"): Rule[] =>
  [false, true].map((isServer) => ({
    ...rule,
    condition: { all: [isServer ? { not: "browser" } : "browser", rule.condition ?? []].flat() },
    loaders: [nextLoader(options, { isServer, job }), ...(rule.loaders ?? [])],
  }));

const isLoader = (item: Rule | Loader): item is Loader => typeof item === "string" || "loader" in item;

/** A list may mix rules with bare loaders, and neighbouring loaders make one rule. */
function asRules(given: Rule | (Rule | Loader)[]): Rule[] {
  const items = [given].flat();
  const rules: Rule[] = [];
  for (const [index, item] of items.entries()) {
    if (!isLoader(item)) rules.push(item);
    else if (index > 0 && isLoader(items[index - 1]!)) rules.at(-1)!.loaders!.push(item);
    else rules.push({ loaders: [item] });
  }
  return rules;
}

export function turbopackConfig(
  { turbopack, sassOptions }: TurbopackConfig,
  options: PluginOptions,
): TurbopackConfig {
  refuseOldTurbopack();
  if (turbopack?.rules?.[OWN_GLOB]) throw new TypefoldError("typefold/next is applied twice. Keep one.");
  // Turbopack tests these natively, so a file with no marker never reaches JavaScript.
  // The path comes first, since a test of the content fails on a binary file.
  const marked = [
    ...(skipsPackages(options) ? [{ not: "foreign" }] : []),
    { path: FOLDABLE_ID },
    { content: MAY_NEED_WORK },
  ];
  // A file with any other extension becomes a module only through one of these.
  const others = Object.entries(turbopack?.rules ?? {}).map(([glob, rules]): [string, Rule[]] => [
    glob,
    asRules(rules).flatMap((rule) => (rule.loaders?.length ? forEachSide(rule, options, "output") : rule)),
  ]);
  return {
    turbopack: {
      ...turbopack,
      // Rules run in the order in which they are listed.
      rules: {
        [OWN_GLOB]: forEachSide({ condition: { all: marked } }, options, "source"),
        ...Object.fromEntries(others),
      },
    },
    sassOptions: {
      ...sassOptions,
      implementation: ownFile("#next-sass"),
      typefold: { options: encodeOptions(options), implementation: sassOptions?.implementation ?? "sass" },
    },
  };
}
