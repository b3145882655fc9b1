/** A tsserver plugin. Name it under `plugins` in tsconfig.json; there is no need to import it. */
declare function plugin(modules: { typescript: unknown }): object;
export = plugin;
