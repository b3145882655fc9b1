// Finds what in some code the running program may see differently from the build.
import { isRunTimeGlobal, overlaps } from "./analysis/globals.ts";
import type { BuildContext } from "./context.ts";
import type { Effects } from "./module-effects.ts";

/** The modules of Node's that only compute. */
const PURE_BUILT_INS = /^(?:path|url|util|assert|buffer|querystring|string_decoder|zlib|events|module)\b/;

/** Names the first such input for a message, as "`process.env.PORT`". */
export function runTimeInputOf(effects: Effects, { host, settings }: BuildContext): string | undefined {
  const defined = [
    ...Object.keys(host.define ?? {}),
    ...(settings.symbols.values.has("NODE_ENV") ? ["process.env.NODE_ENV"] : []),
  ];
  const isDefined = (path: string): boolean =>
    defined.some((name) => overlaps(path, name) && path.length >= name.length);
  const global = [...effects.globalsRead].find((path) => isRunTimeGlobal(path) && !isDefined(path));
  if (global) return `\`${global}\``;
  const [variable] = effects.reassigned;
  if (variable) return `\`${variable.slice(variable.lastIndexOf("#") + 1)}\`, which is reassigned`;
  const builtIn = effects.packages.find(
    ({ id, file, name, member }) =>
      file === undefined &&
      !PURE_BUILT_INS.test(id) &&
      (id !== "crypto" || /random/i.test(`${name} ${member}`)),
  );
  return builtIn && `\`node:${builtIn.id}\``;
}
