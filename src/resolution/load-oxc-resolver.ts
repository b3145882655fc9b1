// Loads oxc-resolver on first use. It is CommonJS, which takes three times as long to import as to require.
import { createRequire } from "node:module";
import type * as OxcResolver from "oxc-resolver";

export function createOxcResolver(options: OxcResolver.NapiResolveOptions): OxcResolver.ResolverFactory {
  const { ResolverFactory } = createRequire(import.meta.url)("oxc-resolver") as typeof OxcResolver;
  return new ResolverFactory(options);
}
