// Gives each `precompile()` call an identity, and writes the code that the worker runs in its place.
import { hash } from "node:crypto";
import { splice } from "../../conditionals/flags/splice.ts";
import { replace, type EditedText, type MappedEdit, type Part } from "../../source/edits.ts";
import { remembered } from "../../source/remembered.ts";
import type { Node } from "../../source/syntax.ts";
import { JOB, RUNTIME } from "../protocol.ts";
import { importBehind } from "./footprint.ts";
import { globalsIn } from "./globals.ts";
import { valueDeclarations, type Needs } from "./needs.ts";
import type { PrecompilePlan, PrecompileSite } from "./plan.ts";
import { holdsAwait } from "./timing.ts";

/** What decides a call's value, as far as its own module shows. */
export interface SiteIdentity {
  /** The same in a file's slice and in the whole file, and in all builds that fold its code alike. */
  key: string;
  /** The imports that it needs. Undefined if it may need any of its module's. */
  specifiers: string[] | undefined;
  /** For example "import.meta.env.SSR". */
  globals: string[];
}

const identities = new WeakMap<PrecompilePlan, SiteIdentity[]>();

function identify({ script, sites, setup }: PrecompilePlan): SiteIdentity[] {
  const { file, text } = script;
  const digestOf = remembered((node: Node) => hash("sha1", text.render([node]).text));
  const describe = remembered((needs: Needs) => {
    const sources = [...needs.keys()].flatMap((binding) => importBehind(binding) ?? []);
    const nodes = [...needs.keys()].flatMap(valueDeclarations);
    return {
      digest: hash("sha1", nodes.map(digestOf).join() + JSON.stringify(sources)),
      specifiers: [...new Set(sources.map(({ specifier }) => specifier))],
      globals: [...new Set(nodes.flatMap((node) => globalsIn(script, node)))],
    };
  });
  const replays = [...setup.replays.values()];
  const replayed = hash(
    "sha1",
    replays.map(({ statement, needs }) => digestOf(statement) + describe(needs).digest).join(),
  );
  const replayedGlobals = replays.flatMap(({ statement, needs }) => [
    ...globalsIn(script, statement),
    ...describe(needs).globals,
  ]);
  // Some bundlers drop a byte order mark.
  const start = Number(text.source.startsWith("\uFEFF"));
  return sites.map(({ call, argument, needs }) => {
    const { digest, specifiers, ...own } = describe(needs);
    const globals = [...globalsIn(script, argument), ...own.globals, ...replayedGlobals];
    const hasOtherImports =
      replays.length > 0 ||
      globals.some((path) => /^(?:require|import\.meta\.glob)\b/.test(path)) ||
      (script.dialect.endsWith("x") && needs.size + globals.length > 0 && /<\/|\/>/.test(text.source)) ||
      /<\/|\/>/.test(text.source.slice(argument.start, argument.end));
    return {
      key: hash(
        "sha1",
        [file, call.start - start, text.render([argument]).text, digest, replayed].join("\0"),
      ),
      specifiers: hasOtherImports ? undefined : specifiers,
      globals,
    };
  });
}

export function siteIdentities(plan: PrecompilePlan): SiteIdentity[] {
  if (!identities.has(plan)) identities.set(plan, plan.sites.length > 0 ? identify(plan) : []);
  return identities.get(plan)!;
}

/** The array keeps a promise from being awaited. */
const siteArguments = ({ argument }: PrecompileSite, { key }: SiteIdentity): Part[] => [
  `("${key}", ${holdsAwait(argument) ? "async " : ""}() => [`,
  argument,
  "])",
];

/** The script's text as the worker runs it. */
export function buildTimeText(plan: PrecompilePlan, more: readonly MappedEdit[] = []): EditedText {
  const { script, sites, blocks } = plan;
  const keys = siteIdentities(plan);
  const nested = [...script.markers.calls].flatMap(([call, marker]): MappedEdit[] =>
    marker === "precompile" && call.arguments[0]
      ? [replace(call, `${RUNTIME}.nested(`, call.arguments[0], ")")]
      : [],
  );
  const calls = sites.map((site, index) =>
    splice(
      site.call,
      holdsAwait(site.argument) ? `(await ${RUNTIME}.awaitedSite` : `(${RUNTIME}.site`,
      ...siteArguments(site, keys[index]!),
      ")[0]",
    ),
  );
  // A `return` in a block ends the check, not the function.
  const checks = blocks.flatMap(({ statements }) =>
    statements.map((each) =>
      replace(each, holdsAwait(each) ? "await (async () => {" : ";(() => {", each, "})();"),
    ),
  );
  return script.text.with([...nested, ...calls, ...checks, ...more]);
}

/** For each site, the statement that runs it. The slice waits for a promise where the program does. */
export function siteStatements(plan: PrecompilePlan): Part[][] {
  const keys = siteIdentities(plan);
  return plan.sites.map((site, index) => {
    const isWaitedFor = site.place !== site.call || holdsAwait(site.argument);
    return [isWaitedFor ? "await " : "", `${JOB}.settle`, ...siteArguments(site, keys[index]!), ";"];
  });
}
