// The loader that `typefold/next` installs: `typefold/loader`, told which side it builds.
import { MAY_HOLD_DIRECTIVE } from "../../conditionals/directives/directive-names.ts";
import { languageOf } from "../../conditionals/languages.ts";
import { DATA_ID } from "../../transform/files.ts";
import type { Loader } from "../loader/context.ts";
import { finishLoader, transformerFor, transformForLoader } from "../loader/index.ts";
import type { TransformResult } from "../transformer/types.ts";
import { decodeOptions, ROUTE_FILE, type NextLoaderOptions } from "./options.ts";

async function run(loader: Loader, content: Buffer): Promise<TransformResult | undefined> {
  const { options, isServer, job } = loader.getOptions() as NextLoaderOptions;
  const { resourcePath: file } = loader;
  // A known language has been folded as source. Turbopack offers compiled MDX again, as "a.mdx.tsx".
  if (job === "output" && (languageOf(file) || DATA_ID.test(file))) return undefined;
  const source = new TextDecoder().decode(content);
  const setup = { name: "typefold/next", symbols: { SSR: isServer }, getsCompiledMdx: true };
  const transformer = transformerFor(loader, decodeOptions(options), setup);
  const result = job === "check" ? undefined : await transformForLoader(loader, source, transformer);
  if (ROUTE_FILE.test(file) && MAY_HOLD_DIRECTIVE.test(source) && transformer.session.includes(file))
    (await import("./route-settings.ts")).refuseConditionalSettings(transformer.session, file, source);
  return result;
}

function nextLoader(this: Loader, content: Buffer, map?: unknown): void {
  finishLoader(this, content, map, run(this, content));
}

// Bytes, so that what another loader makes of a binary file passes through unharmed.
export const raw = true;
// Turbopack requires a loader, and webpack imports it.
nextLoader.raw = raw;

export { nextLoader as default, nextLoader as "module.exports" };
