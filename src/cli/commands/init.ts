// `typefold init`: writes a first configuration, and says what to add to the project's host.
import path from "node:path";
import { initProject, type InitOutcome } from "../../init/index.ts";
import { printable } from "../../source/code-frame.ts";
import { TypefoldError } from "../../source/errors.ts";
import type { Command, Invocation } from "../command.ts";
import { plural } from "../report.ts";

const SET_BY_HOSTS = ["MODE", "DEV", "PROD", "SSR", "NODE_ENV"];

function paragraphsOf({ file, symbols, profiles, uncovered, hosts }: InitOutcome): (string | false)[] {
  const fromHost = symbols.filter((name) => SET_BY_HOSTS.includes(name));
  const listed = (names: string[], noun: string): string =>
    `${plural(names.length, noun)} (${names.join(", ")})`;
  return [
    symbols.length === 0
      ? `Wrote ${file}. The source tests no symbol yet.`
      : `Wrote ${file} with ${listed(symbols, "symbol")}${profiles.length > 0 ? ` and ${listed(profiles, "profile")}` : ""}.\nThe values come from the conditions in the source. Change them to those of the builds that you ship.`,
    uncovered.length > 0 && `No values were found that activate these branches:\n  ${uncovered.join("\n  ")}`,
    fromHost.length > 0 &&
      `A bundler sets ${fromHost.join(", ")} itself, and a value in the configuration wins over its own.`,
    ...hosts.map((host) => `Add to ${host.file}:\n  ${host.lines.join("\n  ")}`),
    hosts.length === 0 &&
      "No bundler or framework was found. The manual's page on hosts has the lines for each.",
    profiles.length > 0 &&
      `Choose a build with TYPEFOLD_PROFILE=${profiles[0]}, or with the option \`profile\`.`,
    "Then type-check every build with: npx typefold check",
  ];
}

async function run({
  positionals: [dir = "."],
  profile,
  define,
  config,
  format,
}: Invocation): Promise<number> {
  if (profile !== undefined || config !== undefined || format !== "pretty" || Object.keys(define).length > 0)
    throw new TypefoldError("init takes only a folder.");
  console.log(
    printable(
      paragraphsOf(initProject(path.resolve(dir)))
        .filter(Boolean)
        .join("\n\n"),
    ),
  );
  return 0;
}

const init: Command = { usage: "init [DIR]", flags: {}, maxPositionals: 1, run };

export default init;
