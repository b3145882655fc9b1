import type { Environment, ResolvedConfig } from "vite";
import type { PluginOptions } from "../../config/options.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { PluginSession } from "../../transform/session.ts";

export function createViteSession(
  options: PluginOptions,
  config: ResolvedConfig,
  isServer: boolean,
): PluginSession {
  const nodeEnv = config.isProduction
    ? "production"
    : process.env["NODE_ENV"] === "test"
      ? "test"
      : "development";
  return new PluginSession(options, {
    root: config.root,
    symbols: { ...modeSymbols(config.mode, nodeEnv), SSR: isServer },
    importMetaEnv: { ...config.env, ...readReplacements(config.define).importMetaEnv, SSR: isServer },
  });
}

export const environmentOf = (context: object): Environment =>
  (context as { environment: Environment }).environment;

export type SessionOf = (environment: Environment) => PluginSession;

/** One session for each environment, since `SSR` differs between them. */
export function viteSessions(options: PluginOptions): SessionOf {
  const sessions = new WeakMap<object, PluginSession>();
  return (environment) => {
    const { config } = environment;
    if (!sessions.has(environment))
      sessions.set(environment, createViteSession(options, config, config.consumer === "server"));
    return sessions.get(environment)!;
  };
}
