// The entry of `typefold/editor`, the tsserver plugin.
import type * as TS from "ts6";
import { FIXED_CODES } from "./tsserver/code-fixes.ts";
import { ProjectPlugin, type PluginEntry } from "./tsserver/project-plugin.ts";
import { decoratedService } from "./tsserver/service.ts";

/** tsserver starts its plugins again each time that a tsconfig changes, on top of the ones that it has. */
const plugins = new WeakMap<TS.server.Project, ProjectPlugin>();

/** VS Code asks for fixes only for the codes in the compiler's own list, which has no public way in. */
function announceFixes(ts: typeof TS): void {
  const { codefix } = ts as { codefix?: { registerCodeFix?(registration: object): void } };
  const known = ts.getSupportedCodeFixes();
  const errorCodes = FIXED_CODES.filter((code) => !known.includes(String(code)));
  if (errorCodes.length > 0) codefix?.registerCodeFix?.({ errorCodes, getCodeActions: () => undefined });
}

export function createPlugin(ts: typeof TS): TS.server.PluginModule {
  let plugin: ProjectPlugin | undefined;
  return {
    create(info) {
      const { project, languageService } = info;
      if (project.projectKind !== ts.server.ProjectKind.Configured) return languageService;
      const known = plugins.get(project);
      plugin = known ?? new ProjectPlugin(ts, info);
      plugins.set(project, plugin);
      plugin.configure(info.config as PluginEntry);
      announceFixes(ts);
      return known ? languageService : decoratedService(plugin);
    },
    onConfigurationChanged: (entry: PluginEntry) => plugin?.refresh(entry),
  };
}
