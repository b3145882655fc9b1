// Makes Vue's plugins serve each part of a component from this build's folded text.
//
// They take a component's script, template and styles from one parsed copy, which the whole process
// shares. Another build may replace it with its own folded text, and after a hot update it is read from disk,
// unfolded. So the right text is put back in the same tick in which a part is asked for.
import { toPosix } from "../source/paths.ts";
import { unsupportedHost } from "../transform/build-error.ts";
import { fileOf } from "../transform/files.ts";
import { handlerOf, withHandler, type Hook } from "./wrap-hook.ts";

export interface VuePlugin {
  load: Hook;
  transform: Hook;
}

/** The text that one build means each component to have. */
export interface ComponentTexts {
  texts: Map<string, string>;
  /** A dev server keeps `texts` current itself, and its hot updates drop Vue's copy without notice. */
  isLive: boolean;
}

export const isVuePlugin = (plugin: unknown): plugin is VuePlugin =>
  /^(?:vite:|unplugin-)vue$/.test((plugin as { name?: string } | null | undefined)?.name ?? "");

export const VUE_PART: RegExp = /\.vue\?vue&/;

/** What Vue's copy was made from, in whichever build. */
const lastParsed = new Map<string, string>();

const unknownVuePlugin = (): Error =>
  unsupportedHost(
    "This version of Vue's plugin keeps components in a way that typefold does not know, so it may serve them unfolded.",
    "Update typefold, or use @vitejs/plugin-vue 5 or 6, or unplugin-vue 7.",
  );

/** How the plugin keeps its copy is not public. A style block is served as written, which shows whose copy it was. */
function checkPart(id: string, part: unknown, text: string): void {
  const code = (part as { code?: unknown } | null | undefined)?.code;
  const isOwnStyle = /[?&]type=style/.test(id) && !/[?&]src\b/.test(id);
  if (isOwnStyle && typeof code === "string" && !text.includes(code)) throw unknownVuePlugin();
}

/** Hooks to stand in for those of `vue`. */
export function hooksWithOwnParts(
  vue: VuePlugin,
  componentsOf: (context: object) => ComponentTexts,
): VuePlugin {
  if (!vue.load || !vue.transform) throw unknownVuePlugin();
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
      if (!VUE_PART.test(id)) return serve();
      const text = componentsOf(this).texts.get(fileOf(id));
      return Promise.resolve(servePart(this, id, options, serve)).then((part) => {
        if (text !== undefined) checkPart(id, part, text);
        return part;
      });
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
