// A webpack-style loader. In Turbopack it has no compiler object, and runs in several processes.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { inspect } from "node:util";
import { countDirectiveLike } from "../../conditionals/directives/directive-names.ts";
import { languageOf } from "../../conditionals/languages.ts";
import type { Define, PluginOptions } from "../../config/options.ts";
import { checkedPluginOptions } from "../../config/validate.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { MAY_NEED_WORK } from "../../transform/files.ts";
import { modeSymbols } from "../../transform/host-symbols.ts";
import { FileTransformer, type TransformerSetup } from "../transformer/index.ts";
import type { TransformResult } from "../transformer/types.ts";
import { notFoldedError, USE_A_FLAG } from "../transformer/not-folded.ts";
import { addDependencies, resolveFrom, type Loader } from "./context.ts";

/**
 * Differs for each run of Next.js. Turbopack ignores `cacheable(false)`, but keys its cache by the variables
 * that a loader has read, so reading this one keeps a result from outliving the run.
 */
const nextRun = (): string | undefined => process.env["NEXT_PRIVATE_START_TIME"];

/** The processes of one run share nothing but the disk. */
function isFirstToWarn(topic: string): boolean {
  if (!nextRun()) return true;
  const key = createHash("sha1").update(`${process.cwd()} ${nextRun()} ${topic}`).digest("hex");
  try {
    fs.writeFileSync(path.join(os.tmpdir(), `typefold-warned-${key}`), "", { flag: "wx" });
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "EEXIST";
  }
}

function symbolsOf({ mode, target, _compiler }: Loader): Define {
  const known = mode === "none" ? undefined : mode;
  const SSR = target === "node" || target === "web" ? target === "node" : undefined;
  const nodeEnv = _compiler?.options?.optimization?.nodeEnv || known;
  return { ...modeSymbols(known, nodeEnv), ...(SSR !== undefined && { SSR }) };
}

const transformers = new Map<string, FileTransformer>();

/** The given symbols win over what `mode` and `target` say. */
export function transformerFor(
  loader: Loader,
  options: PluginOptions,
  given: Pick<TransformerSetup, "name" | "getsCompiledMdx"> & { symbols?: Define },
): FileTransformer {
  const setup = { ...given, root: loader.rootContext, symbols: { ...symbolsOf(loader), ...given.symbols } };
  const key = inspect([options, setup], { depth: null, maxArrayLength: null, maxStringLength: null });
  if (!transformers.has(key))
    transformers.set(key, new FileTransformer(checkedPluginOptions(options), { ...setup, isFirstToWarn }));
  return transformers.get(key)!;
}

/** Whether results may be kept on disk, where no key covers the environment, the clock or a subprocess. */
function mayCacheOnDisk({ _compiler }: Loader): boolean {
  // thread-loader passes on a part of the options only.
  if (!_compiler?.hooks) return true;
  const { cache, experiments } = _compiler.options;
  return [cache, (experiments as { cache?: unknown }).cache].some(
    (each) => typeof each === "object" && (each as { type?: string }).type !== "memory",
  );
}

/** A loader that ran earlier, such as a compiler, may have dropped the comments. */
async function refuseLostDirectives(
  loader: Loader,
  source: string,
  { session }: FileTransformer,
): Promise<void> {
  const { resourcePath: file, loaders, loaderIndex } = loader;
  const earlier = loaders.slice(loaderIndex + 1);
  if (earlier.length === 0 || !session.includes(file) || !isFile(file)) return;
  const onDisk = readText(file);
  if (countDirectiveLike(onDisk) <= countDirectiveLike(source)) return;
  const offset = (await import("../../transform/unfolded.ts")).findConditional(onDisk, file);
  if (offset === undefined) return;
  throw notFoldedError(
    { root: session.root, file, source: onDisk, offset },
    "a loader that runs before typefold has dropped its directives",
    languageOf(file)
      ? 'Loaders run from last to first. Put typefold/loader last in `use`, or give its rule `enforce: "pre"`.'
      : USE_A_FLAG,
  );
}

export async function transformForLoader(
  loader: Loader,
  source: string,
  transformer: FileTransformer,
): Promise<TransformResult | undefined> {
  await refuseLostDirectives(loader, source, transformer);
  if (!MAY_NEED_WORK.test(source)) return undefined;
  nextRun();
  if (mayCacheOnDisk(loader)) loader.cacheable(false);
  const [files, folders]: [string[], string[]] = [[], []];
  try {
    return await transformer.transform(source, loader.resourcePath + loader.resourceQuery, {
      resolve: (specifier, importer) => resolveFrom(loader, path.dirname(importer), specifier),
      watchFile: (file) => files.push(file),
      watchFolder: (folder) => folders.push(folder),
      warn: (message) =>
        loader.emitWarning(Object.assign(new Error(message), { hideStack: true, stack: message })),
    });
  } finally {
    await addDependencies(loader, files, folders);
  }
}

/** Answers the loader's caller. The map of an earlier loader stays good as long as no text moves. */
export function finishLoader(
  loader: Loader,
  source: string | Buffer,
  earlierMap: unknown,
  work: Promise<TransformResult | undefined>,
): void {
  const done = loader.async();
  work.then(
    (result) =>
      done(
        null,
        result?.code ?? source,
        ((loader.sourceMap && result?.map) || earlierMap || undefined) as Parameters<typeof done>[2],
      ),
    done,
  );
}
