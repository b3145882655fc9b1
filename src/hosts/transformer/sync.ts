// A transformer for hosts that cannot wait for a promise. It runs in a thread, and the caller blocks on it.
import { createRequire } from "node:module";
import path from "node:path";
import type { PluginOptions } from "../../config/options.ts";
import { BlockingThread } from "../../source/blocking-thread.ts";
import { isInNodeModules, isInside, realPath } from "../../source/paths.ts";
import { BuildError } from "../../transform/build-error.ts";
import { DATA_ID, fileFilter, MAY_NEED_WORK } from "../../transform/files.ts";
import { refuseBuildEndOptions, type TransformerSetup } from "./index.ts";
import type { TransformResult } from "./types.ts";

export interface ThreadData {
  options: PluginOptions;
  setup: TransformerSetup;
}

export interface ThreadRequest {
  source: string;
  file: string;
}

export interface ThreadReply {
  result?: TransformResult | undefined;
  error?: string;
  warnings?: string[];
  /** The files and folders that the result depends on. */
  inputs?: string[];
}

export class SyncTransformer {
  readonly #includes: (file: string) => boolean;
  readonly #threadFile = realPath(createRequire(import.meta.url).resolve("#thread"));
  readonly #warned = new Set<string>();
  readonly #thread: BlockingThread<ThreadRequest, ThreadReply>;

  constructor(options: PluginOptions, setup: TransformerSetup) {
    refuseBuildEndOptions(options, setup.name);
    this.#thread = new BlockingThread(this.#threadFile, { options, setup } satisfies ThreadData);
    const includes = fileFilter(options, setup.root);
    // The thread must hear of a file that `include` misses, to warn if the pattern matches nothing.
    this.#includes = (file) => includes(file) || (options.include !== undefined && !isInNodeModules(file));
  }

  /** Whether a file is worth reading. typefold's own files are not in node_modules where it is linked. */
  includes(file: string): boolean {
    return (
      !DATA_ID.test(file) &&
      this.#includes(file) &&
      !isInside(path.resolve(this.#threadFile, "../../../.."), file)
    );
  }

  /** Gives undefined if nothing changes, and throws if the file must not run. */
  transform(source: string, file: string, watch?: (inputs: string[]) => void): TransformResult | undefined {
    if (!MAY_NEED_WORK.test(source) || !this.includes(file)) return undefined;
    const reply: ThreadReply = this.#thread.ask({ source, file });
    watch?.(reply.inputs ?? []);
    // A host may ask about one file several times.
    for (const warning of reply.warnings ?? []) {
      if (!this.#warned.has(warning)) console.warn(`typefold: ${warning}`);
      this.#warned.add(warning);
    }
    if (reply.error !== undefined) throw new BuildError(reply.error);
    return reply.result;
  }
}
