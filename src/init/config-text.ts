// Names the chosen profiles, and writes them as a configuration file.
import { dataCode, keyCode } from "../source/literals.ts";
import type { SymbolChoices } from "./cover.ts";

function defineCode(symbols: SymbolChoices, names: readonly string[], indent: string): string {
  const fields = names.map(
    (name) =>
      `${keyCode(name)}: ${symbols.get(name) === undefined ? "undefined" : dataCode(symbols.get(name))}`,
  );
  const line = `{ ${fields.join(", ")} }`;
  if (fields.length === 0) return "{}";
  return line.length <= 70
    ? line
    : `{\n${fields.map((field) => `${indent}  ${field},\n`).join("")}${indent}}`;
}

/** After what sets it apart: its text values, then the symbols that are on. */
function nameOf(symbols: SymbolChoices, varying: readonly string[]): string {
  const texts = varying.map((name) => symbols.get(name)).filter((value) => typeof value === "string");
  const words = [...texts, ...varying.filter((name) => symbols.get(name) === true)].slice(0, 2);
  const name = words
    .join("-")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
  // A profile named "default" would apply to a build that chose none.
  return name === "" || name === "default" ? "base" : name;
}

export function configText(profiles: readonly SymbolChoices[]): { text: string; names: string[] } {
  const first = profiles[0]!;
  const varying = [...first.keys()].filter((name) =>
    profiles.some((each) => each.get(name) !== first.get(name)),
  );
  const shared = [...first.keys()].filter((name) => !varying.includes(name));
  const names: string[] = [];
  for (const profile of varying.length > 0 ? profiles : []) {
    const stem = nameOf(profile, varying);
    let name = stem;
    for (let count = 2; names.includes(name); count++) name = `${stem}-${count}`;
    names.push(name);
  }
  const lines = [
    'import { defineConfig } from "typefold/config";',
    "",
    "export default defineConfig({",
    ...(shared.length > 0 || names.length === 0 ? [`  define: ${defineCode(first, shared, "  ")},`] : []),
    ...(names.length > 0
      ? [
          "  // Together these activate the branches of the source. Change them to match the builds that you ship.",
          "  // A profile can also have its own `entry`, `lib` and `types`.",
          "  profiles: {",
          ...names.map(
            (name, index) =>
              `    ${keyCode(name)}: {\n      define: ${defineCode(profiles[index]!, varying, "      ")},\n    },`,
          ),
          "  },",
        ]
      : []),
    "});",
  ];
  return { text: `${lines.join("\n")}\n`, names };
}
