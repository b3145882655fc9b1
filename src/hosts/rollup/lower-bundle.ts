// Lowers the chunks of a Rollup, Rolldown or Vite build, and keeps their source maps right.
import type { OutputBundle, SourceMap } from "rollup";
import type { Lowering } from "../../config/features.ts";
import { lower } from "../lower.ts";

export async function lowerBundle(bundle: OutputBundle, lowering: Lowering): Promise<void> {
  for (const chunk of Object.values(bundle)) {
    if (chunk.type !== "chunk" || /\.d\.[cm]?ts$/.test(chunk.fileName)) continue;
    const asset = bundle[chunk.sourcemapFileName ?? `${chunk.fileName}.map`];
    const before =
      asset?.type === "asset"
        ? Buffer.from(asset.source).toString()
        : chunk.map
          ? JSON.stringify(chunk.map)
          : undefined;
    const { code, map } = await lower(chunk.fileName, { code: chunk.code, map: before }, lowering);
    chunk.code = code;
    if (!map) continue;
    const after = { ...(JSON.parse(before!) as SourceMap), ...(JSON.parse(map) as SourceMap) };
    if (asset?.type === "asset") asset.source = JSON.stringify(after);
    if (chunk.map) chunk.map = Object.assign(chunk.map, after);
  }
}
