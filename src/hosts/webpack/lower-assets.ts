// Lowers the scripts that webpack or rspack has made to the profile's target.
import type { Compilation, Compiler } from "webpack";
import { BuildError, ruleMessage } from "../../transform/build-error.ts";
import { lower } from "../lower.ts";
import type { PluginSession } from "../../transform/session.ts";

export function lowerAssets(compiler: Compiler, compilation: Compilation, { lowering }: PluginSession): void {
  if (!lowering) return;
  const { Compilation: stages, sources, WebpackError, javascript } = compiler.webpack;
  javascript.JavascriptModulesPlugin.getCompilationHooks(compilation).chunkHash.tap("typefold", (_, hash) => {
    hash.update(Buffer.from(JSON.stringify(lowering)));
  });
  // After the minifier, and before source maps are written.
  const stage = stages.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE + 1;
  compilation.hooks.processAssets.tapPromise({ name: "typefold", stage }, async () => {
    try {
      if (JSON.stringify(compiler.options.devtool ?? "").includes("eval")) {
        throw new BuildError(
          ruleMessage(
            "cannot-lower",
            'An "eval" devtool keeps code in strings, where it cannot be lowered to the profile\'s target.',
            'Choose another, such as "source-map".',
          ),
        );
      }
      const names = new Set([...compilation.chunks].flatMap((chunk) => [...chunk.files]));
      for (const name of [...names].filter((each) => /\.[cm]?js(?:$|\?)/.test(each))) {
        const before = compilation.getAsset(name)!.source.sourceAndMap();
        const { code, map } = await lower(
          name,
          { code: before.source.toString(), map: before.map ? JSON.stringify(before.map) : undefined },
          lowering,
        );
        compilation.updateAsset(
          name,
          map ? new sources.SourceMapSource(code, name, map) : new sources.RawSource(code),
        );
      }
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      compilation.errors.push(new WebpackError(error.message));
    }
  });
}
