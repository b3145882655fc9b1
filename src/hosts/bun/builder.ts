// The part of Bun's plugin interface that typefold uses.

export const BUN_ENTRY = "typefold/bun";

export interface BunLoadArgs {
  path: string;
  namespace?: string;
  /** What Bun would take the file for. */
  loader?: string;
  /** In a full-stack build, the side that the file is loaded for. */
  side?: "client" | "server";
}

export type BunLoaded = { contents: string | Uint8Array; loader?: string } | undefined;
export type BunOnLoad = (args: BunLoadArgs) => BunLoaded | Promise<BunLoaded>;

export interface BunConfig {
  entrypoints?: string[];
  outdir?: string;
  target?: string;
  define?: Record<string, string>;
  env?: unknown;
  minify?: unknown;
  compile?: unknown;
  metafile?: unknown;
  plugins?: { name: string; setup(build: BunBuilder): unknown }[];
}

export interface BunBuilder {
  /** Only a bundler has these. */
  config?: BunConfig;
  onEnd?(callback: (result: { success: boolean; metafile?: { inputs: object } }) => unknown): void;
  onResolve(options: { filter: RegExp }, callback: () => { path: string; namespace: string }): void;
  onLoad(options: { filter: RegExp; namespace?: string }, callback: BunOnLoad): void;
}
