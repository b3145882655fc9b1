// Vue's plugin reads a component from disk itself: on a hot update, to see what changed, and afterwards,
// to serve its styles and template. Both times it must get the folded text.
import path from "node:path";
import type { DevEnvironment, Environment, Plugin } from "vite";
import { isFile, readText } from "../../source/text-file.ts";
import { deliver } from "../../transform/build-error.ts";
import { fileOf, MAY_NEED_WORK } from "../../transform/files.ts";
import type { TransformOutcome } from "../../transform/session.ts";
import { hooksWithOwnParts, isVuePlugin, VUE_PART, type Components } from "../vue-parts.ts";
import { devResolver, type Dependents } from "./dev-server.ts";
import { environmentOf, type SessionOf } from "./sessions.ts";

// One Vue plugin may serve several configurations, so these outlive ours.
const wrapped = new WeakSet<object>();
const byEnvironment = new WeakMap<Environment, Components>();

function componentsOf(context: object): Components {
  const environment = environmentOf(context);
  if (!byEnvironment.has(environment))
    byEnvironment.set(environment, { texts: new Map(), isLive: environment.config.command === "serve" });
  return byEnvironment.get(environment)!;
}

export function keepVuePartsApart(plugins: readonly unknown[]): void {
  for (const vue of plugins.filter(isVuePlugin)) {
    if (!wrapped.has(vue)) wrapped.add(Object.assign(vue, hooksWithOwnParts(vue, componentsOf)));
  }
}

export function vueDevPlugin(sessionOf: SessionOf, dependents: Dependents): Plugin {
  async function fold(
    environment: DevEnvironment,
    file: string,
    source: string,
  ): Promise<TransformOutcome | undefined> {
    const session = sessionOf(environment);
    if (!session.includes(file) || !MAY_NEED_WORK.test(source)) return undefined;
    const result = await session.transform(source, { file, language: "vue" }, devResolver(environment));
    // Its warnings come with the component's own transform.
    deliver(result, () => undefined);
    return result;
  }

  const read = (file: string): string => (isFile(file) ? readText(file) : "");

  return {
    name: "typefold:vue",
    apply: "serve",

    handleHotUpdate: {
      order: "pre",
      handler(context) {
        const { file, read: readEdited, server } = context;
        if (!file.endsWith(".vue")) return;
        context.read = async () => {
          const source = await readEdited();
          return (await fold(server.environments.client, path.normalize(file), source))?.code ?? source;
        };
      },
    },

    load: {
      order: "pre",
      filter: { id: VUE_PART },
      async handler(id) {
        const file = fileOf(id);
        const { texts } = componentsOf(this);
        let source: string, result: TransformOutcome | undefined;
        // A slow fold of an old text must not overwrite that of a newer one.
        do {
          source = read(file);
          result = await fold(this.environment as DevEnvironment, file, source);
        } while (result && source !== read(file));
        if (result || texts.has(file)) texts.set(file, result?.code ?? source);
        if (result && /[?&]type=script/.test(id)) dependents.record(this, id, result.dependencies);
      },
    },
  };
}

/**
 * Vue picks the parts to update by comparing the client's texts, and the first time the older one is unfolded.
 * Where that tells nothing, the whole component is updated.
 */
export function vueUpdatePlugin(sessionOf: SessionOf): Plugin {
  const comparable = new WeakMap<Environment, Set<string>>();
  return {
    name: "typefold:vue-update",
    apply: "serve",
    hotUpdate: {
      order: "post",
      handler({ file, modules }) {
        const { environment } = this;
        const files = comparable.get(environment) ?? new Set<string>();
        if (!file.endsWith(".vue") || files.has(file)) return undefined;
        if (environment.name === "client") comparable.set(environment, files.add(file));
        if (!sessionOf(environment).directivesSeen.has(path.normalize(file))) return undefined;
        return [...new Set([...modules, ...(environment.moduleGraph.getModulesByFile(file) ?? [])])];
      },
    },
  };
}
