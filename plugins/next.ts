// `typefold/next`: wraps a Next.js configuration, as in `typefold(options)(nextConfig)`.
import type { PluginOptions } from "../src/config/options.ts";
import { checkedPluginOptions } from "../src/config/validate.ts";
import { withTypefold } from "../src/hosts/next/index.ts";

function typefold(
  options: PluginOptions = {},
): <NextConfig extends object>(config?: NextConfig) => NextConfig {
  checkedPluginOptions(options);
  return <NextConfig>(config?: NextConfig) => withTypefold(config, options) as NextConfig;
}

export { typefold as default, typefold as "module.exports" };
