// Gives Vue's plugin the folded text where it would read a component from disk: on a hot update, to see what
// changed, and afterwards, to serve its styles and template.
import path from "node:path";
import type { PluginContext } from "rollup";
import type { Plugin } from "vite";
import { isFile, readText } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { fileOf, MAY_NEED_WORK } from "../../transform/files.ts";
import type { TransformOutcome } from "../../transform/session.ts";
import { hooksWithOwnParts, isVuePlugin, VUE_PART, type ComponentTexts } from "../vue-parts.ts";
import type { Environments, ViteBuild } from "./environments.ts";

// One Vue plugin may serve several configurations, so these outlive our plugins.
const wrapped = new WeakMap<object, Environments>();
const byEnvironment = new WeakMap<object, ComponentTexts>();

function componentsOf({ environment }: ViteBuild): ComponentTexts {
  if (!byEnvironment.has(environment))
    byEnvironment.set(environment, { texts: new Map(), isLive: environment.config.command === "serve" });
  return byEnvironment.get(environment)!;
}

export function keepVuePartsApart(plugins: readonly unknown[], environments: Environments): void {
  for (const vue of plugins.filter(isVuePlugin)) {
    if (!wrapped.has(vue))
      Object.assign(
        vue,
        hooksWithOwnParts(vue, (context) => componentsOf(wrapped.get(vue)!.of(context))),
      );
    wrapped.set(vue, environments);
  }
}

async function fold(build: ViteBuild, file: string, source: string): Promise<TransformOutcome | undefined> {
  if (!build.session.includes(file) || !MAY_NEED_WORK.test(source)) return undefined;
  const result = await build.session.transform(source, { file, language: "vue" }, build.resolveInServer);
  // Its warnings come with the component's own transform.
  deliver(result, () => undefined);
  return result;
}

const read = (file: string): string => (isFile(file) ? readText(file) : "");

const foldedTextPlugin = (environments: Environments): Plugin => ({
  name: "typefold:vue",
  apply: "serve",

  handleHotUpdate: {
    order: "pre",
    handler(context) {
      const { file, read: readEdited, server } = context;
      if (!file.endsWith(".vue")) return;
      context.read = async () => {
        const source = await readEdited();
        return (await fold(environments.ofServer(server)[0]!, path.normalize(file), source))?.code ?? source;
      };
    },
  },

  load: {
    order: "pre",
    filter: { id: VUE_PART },
    async handler(id) {
      if (!VUE_PART.test(id)) return;
      const [file, build] = [fileOf(id), environments.of(this)];
      const { texts } = componentsOf(build);
      let source: string, result: TransformOutcome | undefined;
      // A slow fold of an old text must not overwrite that of a newer one.
      do {
        source = read(file);
        result = await fold(build, file, source);
      } while (result && source !== read(file));
      if (result || texts.has(file)) texts.set(file, result?.code ?? source);
      if (result && /[?&]type=script/.test(id))
        build.watch(this as unknown as PluginContext, result.dependencies, { id, step: "load" });
    },
  },
});

/**
 * Vue picks the parts to update by comparing the client's texts, and the first time the older one is unfolded.
 * Where that tells nothing, the whole component is updated.
 */
function wholeUpdatePlugin(environments: Environments): Plugin {
  const comparable = new WeakMap<ViteBuild, Set<string>>();

  function withAllParts<Module>(build: ViteBuild, file: string, modules: Module[]): Module[] | undefined {
    const files = comparable.get(build) ?? new Set<string>();
    if (!file.endsWith(".vue") || files.has(file)) return undefined;
    if (!build.isServer) comparable.set(build, files.add(file));
    if (!build.session.directivesSeen.has(path.normalize(file))) return undefined;
    const parts = (build.environment.moduleGraph?.getModulesByFile(file) ?? []) as Iterable<Module>;
    return [...new Set([...modules, ...parts])];
  }

  return {
    name: "typefold:vue-update",
    apply: "serve",
    hotUpdate: {
      order: "post",
      handler({ file, modules }) {
        return withAllParts(environments.of(this), file, modules);
      },
    },
    // For Vite 5. Newer ones call only the hook above.
    handleHotUpdate: {
      order: "post",
      handler: ({ file, modules, server }) => withAllParts(environments.ofServer(server)[0]!, file, modules),
    },
  };
}

export const vuePlugins = (environments: Environments): Plugin[] => [
  foldedTextPlugin(environments),
  wholeUpdatePlugin(environments),
];
