// Vue's plugins take a component's script, template and styles from one parsed copy, which the whole process
// shares. Another build may replace it with its own folded text, and after a hot update it is read from disk,
// unfolded. So the right text is put back in the same tick in which a part is asked for.
import { toPosix } from "../source/paths.ts";
import { fileOf } from "../transform/files.ts";

type Handler = (this: object, ...args: unknown[]) => unknown;
type Hook = Handler | { handler: Handler };

export interface VuePlugin {
  load: Hook;
  transform: Hook;
}

/** The text that one build means each component to have. */
export interface Components {
  texts: Map<string, string>;
  /** A dev server keeps `texts` current itself, and its hot updates drop Vue's copy without notice. */
  isLive: boolean;
}

export const isVuePlugin = (plugin: unknown): plugin is VuePlugin =>
  /^(?:vite:|unplugin-)vue$/.test((plugin as { name?: string } | null | undefined)?.name ?? "");

export const VUE_PART: RegExp = /\.vue\?vue&/;

/** What Vue's copy was made from, in whichever build. */
const lastParsed = new Map<string, string>();

const handlerOf = (hook: Hook): Handler => (typeof hook === "function" ? hook : hook.handler);
const withHandler = (hook: Hook, handler: Handler): Hook =>
  typeof hook === "function" ? handler : { ...hook, handler };

/** Hooks to stand in for those of `vue`. */
export function hooksWithOwnParts(vue: VuePlugin, componentsOf: (context: object) => Components): VuePlugin {
  const [load, transform] = [handlerOf(vue.load), handlerOf(vue.transform)];

  function servePart(context: object, id: string, options: unknown, serve: () => unknown): unknown {
    const file = fileOf(id);
    const { texts, isLive } = componentsOf(context);
    const text = texts.get(file);
    if (text === undefined || (!isLive && text === lastParsed.get(file))) return serve();
    lastParsed.set(file, text);
    // Both hooks reach for the copy before their first await.
    const restored = transform.call(context, text, toPosix(file), options);
    return Promise.all([restored, (async () => serve())()]).then(([, part]) => part);
  }

  return {
    load: withHandler(vue.load, function (...args) {
      const [id, options] = args as [string, unknown];
      const serve = (): unknown => load.apply(this, args);
      return VUE_PART.test(id) ? servePart(this, id, options, serve) : serve();
    }),
    transform: withHandler(vue.transform, function (...args) {
      const [code, id, options] = args as [string, string, unknown];
      const serve = (): unknown => transform.apply(this, args);
      if (VUE_PART.test(id)) return servePart(this, id, options, serve);
      if (id.endsWith(".vue")) {
        const { texts, isLive } = componentsOf(this);
        lastParsed.set(fileOf(id), code);
        if (!isLive) texts.set(fileOf(id), code);
      }
      return serve();
    }),
  };
}

/** For Rollup and Rolldown: their list of plugins, flat, or undefined if none of them is Vue's. */
export async function pluginsWithOwnParts(
  nested: unknown,
  components: Components,
): Promise<unknown[] | undefined> {
  const flatten = async (each: unknown): Promise<unknown[]> => {
    const value: unknown = await each;
    return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : [value];
  };
  const plugins = await flatten(nested);
  if (!plugins.some(isVuePlugin)) return undefined;
  return plugins.map((plugin) =>
    isVuePlugin(plugin) ? { ...plugin, ...hooksWithOwnParts(plugin, () => components) } : plugin,
  );
}
