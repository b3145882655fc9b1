// Makes the source map of compiled code lead to the text that the user wrote, and not to the folded text.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import type { SourceMap } from "../../source/source-map.ts";
import { mapComment } from "../transformer/inline-map.ts";
import type { JestOutput } from "./wrapped-transformer.ts";

const INLINE_MAP = /\n?\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,(\S+)\s*$/;

export function mapToOriginal(output: JestOutput, folding: SourceMap): JestOutput {
  const [comment = "", inline] = INLINE_MAP.exec(output.code) ?? [];
  const compiling = output.map ?? (inline && Buffer.from(inline, "base64").toString());
  if (!compiling) return output;
  const map = { ...remapping([compiling, folding] as SourceMapInput[], () => null) };
  const code = output.code.slice(0, output.code.length - comment.length);
  return { code: code + mapComment(map), map };
}
