// Refuses a directive around or inside a route's settings, which Next.js reads from disk, past every loader.
import type { PluginSession } from "../../transform/session.ts";
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import { dialectOf, parse } from "../../source/syntax.ts";
import { notFoldedError } from "../transformer/not-folded.ts";

const SETTINGS = ["config", "runtime", "preferredRegion", "maxDuration"];

export function refuseConditionalSettings(
  { root, settings }: PluginSession,
  file: string,
  source: string,
): void {
  const { code, diagnostics } = foldDirectives(source, { file, symbols: settings.symbols });
  // The transform reports those.
  if (code === source || diagnostics.some(({ severity }) => severity === "error")) return;
  for (const statement of parse(source, dialectOf(file) === "js" ? "jsx" : dialectOf(file)).program.body) {
    if (statement.type !== "ExportNamedDeclaration" || statement.declaration?.type !== "VariableDeclaration")
      continue;
    for (const { id, start, end } of statement.declaration.declarations) {
      if (
        id.type !== "Identifier" ||
        !SETTINGS.includes(id.name) ||
        source.slice(start, end) === code.slice(start, end)
      )
        continue;
      throw notFoldedError(
        { root, file, source, offset: start },
        `Next.js reads \`${id.name}\` from the text on disk, where inactive code counts too`,
        "Keep directives away from this export. To vary it, give each build its own file through `pageExtensions`.",
      );
    }
  }
}
