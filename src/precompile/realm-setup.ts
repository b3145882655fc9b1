// Works out the state that a realm's worker starts in.
import type { BuildContext } from "./context.ts";
import type { RealmSetup } from "./protocol.ts";

export function setupOf({ settings, host, root }: BuildContext): RealmSetup {
  const { define = {} } = host;
  const processEnv = { ...process.env };
  // Packages are not compiled, so they find these in the environment.
  for (const [name, code] of Object.entries(define))
    if (name.startsWith("process.env.") && /^"[^"\\]*"$/.test(code))
      processEnv[name.slice("process.env.".length)] = code.slice(1, -1);
  const mode = settings.symbols.values.get("NODE_ENV");
  if (typeof mode === "string") processEnv["NODE_ENV"] = mode;
  const { NODE_ENV: _, ...symbols } = host.symbols;
  return {
    cwd: process.cwd(),
    root,
    processEnv,
    importMetaEnv: { ...symbols, ...host.importMetaEnv },
    define,
  };
}
