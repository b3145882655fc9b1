// Vue's plugin reads a component from disk itself: on a hot update, to see what changed, and afterwards,
// to serve its styles and template. Both times it must get the folded text.
import type { DevEnvironment, Plugin } from "vite";
import { toPosix } from "../../source/paths.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { deliver } from "../build-error.ts";
import { MAY_NEED_WORK, wholeFile } from "../files.ts";
import { devResolver } from "./dev-server.ts";
import type { SessionOf } from "./sessions.ts";

export function vuePartsPlugin(sessionOf: SessionOf): Plugin {
  async function fold(environment: DevEnvironment, id: string, source: string): Promise<string> {
    const [session, module] = [sessionOf(environment), wholeFile(id)];
    if (module?.language !== "vue" || !session.includes(module.file) || !MAY_NEED_WORK.test(source))
      return source;
    const result = await session.transform(source, module, devResolver(environment));
    // Its warnings come with the component's own transform.
    deliver(result, () => undefined);
    return result.code;
  }

  return {
    name: "typefold:vue",
    apply: "serve",

    handleHotUpdate: {
      order: "pre",
      handler(context) {
        const { file, read, server } = context;
        if (file.endsWith(".vue"))
          context.read = async () => fold(server.environments.client, file, await read());
      },
    },

    load: {
      order: "pre",
      filter: { id: /\.vue\?vue&/ },
      async handler(id, options) {
        const file = wholeFile(id)?.file;
        const source = file && isFile(file) ? readText(file) : "";
        const code = await fold(this.environment as DevEnvironment, id, source);
        const transform = this.environment.plugins.find(({ name }) => name === "vite:vue")?.transform;
        // Having just compiled the whole component, Vue's plugin takes the part from that.
        if (code !== source && typeof transform === "object")
          await transform.handler.call(this as never, code, toPosix(file!), { moduleType: "js", ...options });
        return undefined;
      },
    },
  };
}
