// Generates TypeScript for a Vue component with the project's `@vue/language-core`, as vue-tsc does.
import type * as VueCore from "@vue/language-core";
import type * as TS from "ts6";
import { findPackage } from "../../resolution/find-package.ts";
import { satisfiesRange } from "../../resolution/version-range.ts";
import { remembered } from "../../source/remembered.ts";
import { loadPackage } from "../installation.ts";
import type { ScriptGenerator, ToolFinder } from "./generator.ts";

/** Earlier versions write their helper types into the project's node_modules. */
const SUPPORTED = ">=3.2";

/** The library declares this part in a package that it does not install. */
interface WithTypeScript {
  typescript: {
    getServiceScript(root: VueCore.VirtualCode): { code: VueCore.VirtualCode; extension: string };
  };
}

function vueGenerator(core: typeof VueCore, ts: typeof TS): ScriptGenerator {
  // The library's declarations take these types from whichever `typescript` is installed beside it.
  const library = ts as never;
  const pluginFor = remembered((tsconfig: string) => {
    const { options, vueOptions } = core.createParsedCommandLine(
      library,
      ts.sys as never,
      tsconfig,
    ) as VueCore.ParsedCommandLine & { options: never };
    return core.createVueLanguagePlugin<string>(library, options, vueOptions, (id) => id);
  });
  return {
    generate(file, text, tsconfig) {
      const plugin = pluginFor(tsconfig);
      const context = { getAssociatedScript: () => undefined };
      const root = plugin.createVirtualCode!(file, "vue", ts.ScriptSnapshot.fromString(text), context)!;
      const { code, extension } = (plugin as unknown as WithTypeScript).typescript.getServiceScript(root);
      const map = new core.SourceMap<VueCore.CodeInformation>(code.mappings);
      const syntaxErrors = (root.vueSfc?.errors ?? []).map(
        (error: Error & { loc?: { start: { offset: number } } }) => ({
          offset: error.loc?.start.offset ?? 0,
          message: error.message,
        }),
      );
      // The library would otherwise update this code in place for the next profile.
      plugin.disposeVirtualCode?.(file, root);
      return {
        text: code.snapshot.getText(0, code.snapshot.getLength()),
        extension,
        helpers: [],
        syntaxErrors,
        offsetOf({ code: number, offset, end = offset }) {
          const [range] = map.toSourceRange(offset, end, true, (data) =>
            core.shouldReportDiagnostics(data, "ts", String(number)),
          );
          return range?.[0];
        },
      };
    },
  };
}

export const findVueTools: ToolFinder = (dir, compiler) => {
  const core = findPackage("@vue/language-core", findPackage("vue-tsc", dir)?.dir ?? dir);
  if (!core || !satisfiesRange(String(core.manifest.version), SUPPORTED))
    return {
      missing: "vue-tsc 3.2 or later is not installed. Install it: npm install --save-dev vue-tsc@latest",
    };
  // The tools parse scripts with the library that TypeScript was before version 7.
  const library = compiler.native ? findPackage("@typescript/typescript6", dir)?.dir : compiler.folder;
  if (library === undefined) {
    return {
      missing: `Vue's tools cannot run on TypeScript ${compiler.version} alone. Install version 6 beside it: npm install --save-dev @typescript/typescript6`,
    };
  }
  return { load: () => vueGenerator(loadPackage(core.dir), loadPackage(library)) };
};
