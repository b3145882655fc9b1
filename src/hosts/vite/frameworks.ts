// Catches the files that SvelteKit, React Router and Astro read past Vite's plugins.
// Each framework passes what it has read to Vite in a generated module, and the check runs when that is transformed.
import path from "node:path";
import type { PluginContext } from "rollup";
import type { Plugin } from "vite";
import { deliver, unsupportedHost } from "../../transform/build-error.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import { warnIn } from "../rollup/hooks.ts";
import type { Environments, ViteBuild } from "./environments.ts";
import { guardScripts, scriptsAt } from "./guard-scripts.ts";

const GENERATED = /virtual:react-router\/(?:server-build|unstable_rsc\/routes)|astro:data-layer-content/;
const SVELTEKIT_MODULE =
  /\/generated\/(?:server\/internal|shared\/error-template)\.js$|\/\+(?:page|layout)(?:\.server)?\.[jt]s$/;

const ROUTE_CONFIG: Bypass = {
  cause: "React Router loads its routes and its configuration without Vite's plugins",
  help: "Use an ordinary condition in this file, such as one on process.env.TYPEFOLD_PROFILE.",
};
const CONTENT: Bypass = {
  cause: "Astro renders the Markdown of a collection without Vite's plugins",
  help: "Make it an .mdx file, and write the directives as {/* #if NAME */}.",
};

function routeFiles({ environment: { config } }: ViteBuild): string[] {
  const { __reactRouterPluginContext: router } = config as {
    __reactRouterPluginContext?: { reactRouterConfig?: { appDirectory?: string } };
  };
  const appDirectory = router?.reactRouterConfig?.appDirectory ?? path.join(config.root, "app");
  const routes = path.join(appDirectory, "routes");
  if (scriptsAt(routes).length === 0) {
    throw unsupportedHost(
      "This version of React Router does not say where its routes.ts is, so directives in it could go unnoticed.",
      "Update typefold, or keep the file in the folder `app`.",
    );
  }
  return [routes, path.join(config.root, "react-router.config")];
}

export const frameworkPlugin = (environments: Environments): Plugin => ({
  name: "typefold:frameworks",
  enforce: "pre",
  transform: {
    filter: { id: [GENERATED, SVELTEKIT_MODULE] },
    async handler(code, id) {
      if (!GENERATED.test(id) && !SVELTEKIT_MODULE.test(id)) return undefined;
      const [context, build] = [this as unknown as PluginContext, environments.of(this)];
      if (SVELTEKIT_MODULE.test(id))
        return (await import("./sveltekit.ts")).transformKitModule(context, build, code, id);
      if (id.includes("react-router")) return guardScripts(context, build, routeFiles(build), ROUTE_CONFIG);
      // Each entry of a collection names its file from the root.
      const names = code.match(/(?<=")[^"\n]+\.(?:md|markdown|mdoc)(?=\\?")/g) ?? [];
      const files = names.map((name) => path.resolve(build.environment.config.root, name));
      return deliver(await findBypassed(build.session, new Set(files), CONTENT), warnIn(context));
    },
  },
});
