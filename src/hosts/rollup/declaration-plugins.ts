// Watches the plugins that make `.d.ts` files in Rollup, Rolldown and Vite, which mostly read the source from disk.
import type { Plugin, PluginContext } from "rollup";
import { isDeclarationFile, typedFilesFor } from "../../resolution/extensions.ts";
import { isFile } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { fileOf } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";
import { warnIn, type BuildOf, type RollupBuild } from "./hooks.ts";

const DECLARATION_ID = /\.d\.([cm]?)ts$/;
const ROLLDOWN_DTS = "rolldown-plugin-dts:generate";

/** By the plugin's own name, the name that its users know. */
const READS_FROM_DISK = new Map([
  ["vite:dts", "vite-plugin-dts"],
  ["unplugin-dts", "unplugin-dts"],
]);

const load = (): Promise<typeof import("../other-declarations.ts")> => import("../other-declarations.ts");

/** One warning is enough for a library that is written in several formats. */
const looked = new WeakSet<PluginSession>();

/** For the `writeBundle` hook. */
export async function warnOfDeclarationPlugins(
  context: PluginContext,
  build: RollupBuild,
  plugins: readonly { name: string }[],
  bundle: object,
): Promise<void> {
  const names = plugins.map(({ name }) => name);
  const emitsSome = !names.includes(ROLLDOWN_DTS) && Object.keys(bundle).some(isDeclarationFile);
  const tool =
    names.map((name) => READS_FROM_DISK.get(name)).find(Boolean) ?? (emitsSome && "Another plugin");
  if (!tool || looked.has(build.session)) return;
  looked.add(build.session);
  const entries = [...context.getModuleIds()].filter((id) => context.getModuleInfo(id)?.isEntry).map(fileOf);
  const { warnOfOtherDeclarations } = await load();
  deliver(await warnOfOtherDeclarations(build.session, tool, entries), warnIn(context));
}

/** tsdown's plugin uses the folded text with `oxc`, and the files on disk otherwise. Its output tells which. */
export function rolldownDtsCheck(plugins: readonly unknown[], buildOf: BuildOf): Plugin[] {
  if (!plugins.some((plugin) => (plugin as Plugin | undefined)?.name === ROLLDOWN_DTS)) return [];
  let hasWarned = false;
  return [
    {
      name: "typefold:declarations",
      buildStart: () => void (hasWarned = false),
      transform: {
        order: "pre",
        filter: { id: DECLARATION_ID },
        async handler(code, id) {
          const file = typedFilesFor(id.replace(DECLARATION_ID, ".$1js")).find(isFile);
          if (!file || file === id) return;
          const found = (await load()).checkDeclarations(
            buildOf(this).session,
            "rolldown-plugin-dts",
            file,
            code,
          );
          if (found && !hasWarned) deliver(found, warnIn(this));
          hasWarned ||= found !== undefined;
        },
      },
    },
  ];
}
