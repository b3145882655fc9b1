// Has unplugin-vue serve each build's own folded text. vue-loader needs no help, since it reads the folded file.
import type { Compiler, RuleSetRule } from "webpack";
import { hooksWithOwnParts, isVuePlugin, type ComponentTexts } from "../vue-parts.ts";

/** unplugin makes a plugin's hooks anew for each compiler, and hands them to its loaders as options. */
export function keepVuePartsApart(compiler: Compiler): void {
  const components: ComponentTexts = { texts: new Map(), isLive: false };
  const uses = compiler.options.module.rules.flatMap<unknown>(
    (rule) => (rule as RuleSetRule | null)?.use ?? [],
  );
  for (const use of uses) {
    const plugin = (use as { options?: { plugin?: unknown } } | null)?.options?.plugin;
    if (isVuePlugin(plugin))
      Object.assign(
        plugin,
        hooksWithOwnParts(plugin, () => components),
      );
  }
}
