// Builds the language service that tsserver gets in place of the project's own.
import type * as TS from "ts6";
import { codeFixes } from "./code-fixes.ts";
import { completions } from "./completions.ts";
import { diagnostics } from "./diagnostics.ts";
import type { Views } from "./views.ts";
import type { ProjectPlugin } from "./project-plugin.ts";
import { rename } from "./rename.ts";
import { safeEdits } from "./safe-edits.ts";
import type { TsserverView } from "./view.ts";

type Methods = Record<string, (...args: unknown[]) => unknown>;

const overridesByView = new WeakMap<TsserverView, Methods>();

function overridesOf(view: TsserverView, views: Views): Methods {
  if (!overridesByView.has(view)) {
    const parts = [diagnostics, codeFixes, completions, safeEdits, rename].map((part) => part(view, views));
    overridesByView.set(view, Object.assign({}, ...parts) as Methods);
  }
  return overridesByView.get(view)!;
}

/** The file that a request is about. */
function fileOf([first]: readonly unknown[]): string | undefined {
  const { fileName, targetFile } = (first ?? {}) as { fileName?: unknown; targetFile?: unknown };
  return [first, fileName, targetFile].find((each) => typeof each === "string");
}

/** tsserver calls these for its own bookkeeping, also in the middle of an update. */
const BOOKKEEPING =
  /^(?:get\w*Program|get\w*Provider|getSourceMapper|clearSourceMapperCache|cleanupSemanticCache|updateIsDefinitionOfReferencedSymbols|toLineColumnOffset|getEmitOutput)$/;

export function decoratedService(plugin: ProjectPlugin): TS.LanguageService {
  const { ts, service } = plugin.plain;
  const plain = service as unknown as Methods;
  const decorated: Methods = { ...plain };
  for (const method of Object.keys(plain).filter((name) => !BOOKKEEPING.test(name))) {
    decorated[method] = (...args) => {
      try {
        plugin.refresh();
        const { views } = plugin;
        if (views) {
          const file = fileOf(args);
          const view = file === undefined ? views.main : views.viewFor(file);
          return (overridesOf(view, views)[method] ?? (view.service as unknown as Methods)[method]!)(...args);
        }
      } catch (error) {
        if (error instanceof ts.OperationCanceledException) throw error;
        return plugin.withoutPlugin(method, error, () => plain[method]!(...args));
      }
      return plain[method]!(...args);
    };
  }
  decorated["dispose"] = () => {
    plugin.dispose();
    service.dispose();
  };
  return decorated as unknown as TS.LanguageService;
}
