// Puts a source map in the code, for a host that takes nothing but text.
import path from "node:path";
import type { TransformResult } from "./types.ts";

export const mapComment = (map: object): string =>
  `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}`;

export const withInlineMap = ({ code, map }: TransformResult): string =>
  map ? code + mapComment({ ...map, sources: map.sources.map((file) => path.basename(file)) }) : code;
