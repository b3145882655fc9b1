// Asks Bun what it writes for `process.env.NODE_ENV`, which depends on its version, the options and the environment.
import type { BunBuilder, BunConfig } from "./builder.ts";

declare const Bun: { build(config: object): Promise<{ outputs: { text(): Promise<string> }[] }> };

const ENTRY = "typefold-node-env.js";

/** Undefined if Bun leaves the expression to the running program. */
export async function nodeEnvOf({
  target,
  define,
  env,
  minify,
  compile,
}: BunConfig): Promise<string | undefined> {
  const setup = (build: BunBuilder): void => {
    build.onResolve({ filter: /^typefold-node-env/ }, () => ({ path: ENTRY, namespace: "typefold" }));
    build.onLoad({ filter: /./, namespace: "typefold" }, () => ({
      contents: "report(process.env.NODE_ENV);",
      loader: "js",
    }));
  };
  const settings = Object.entries({ target: target ?? (compile ? "bun" : undefined), define, env, minify });
  const { outputs } = await Bun.build({
    ...Object.fromEntries(settings.filter(([, value]) => value !== undefined)),
    entrypoints: [ENTRY],
    plugins: [{ name: ENTRY, setup }],
  });
  return /report\("([^"]*)"\)/.exec(await outputs[0]!.text())?.[1];
}
