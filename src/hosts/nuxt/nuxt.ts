// Declares the part of Nuxt's interface that the module uses, so that typefold needs no `@nuxt/kit`.
import type { PluginOptions } from "../../config/options.ts";

export interface NuxtPage {
  file?: string;
  children?: NuxtPage[];
}

interface WithPlugins {
  plugins?: unknown;
}

interface Hooks {
  "vite:extend": { config: WithPlugins };
  "webpack:config": (WithPlugins & { name?: string })[];
  "rspack:config": (WithPlugins & { name?: string })[];
  "nitro:config": { rollupConfig?: WithPlugins };
  "pages:resolved": NuxtPage[];
}

export interface Nuxt {
  _version?: string;
  options: {
    rootDir: string;
    buildDir: string;
    dev: boolean;
    vite?: { mode?: string };
    experimental?: { scanPageMeta?: unknown };
    typefold?: PluginOptions;
  };
  /** Texts that Nuxt takes in place of files. */
  vfs: Record<string, string>;
  hook<Name extends keyof Hooks>(name: Name, handler: (value: Hooks[Name]) => void | Promise<void>): void;
}
