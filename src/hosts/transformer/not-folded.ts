// The `not-folded` error, for a host that has no end of the build at which to report it.
import { describeDiagnostic } from "../../source/code-frame.ts";
import { Lines } from "../../source/lines.ts";
import { BuildError } from "../../transform/build-error.ts";
import { MAY_NEED_WORK } from "../../transform/files.ts";
import { notFolded } from "../bypass.ts";

/** The help for a directive in a language that typefold does not know. */
export const USE_A_FLAG =
  "Use flag(), or put the #if around the import of this file. If the comment is no directive, name the file in `exclude`.";

export function notFoldedError(
  { root, file, source, offset }: { root: string; file: string; source: string; offset?: number },
  cause: string,
  help: string,
): BuildError {
  const place = { file, source, offset: offset ?? Math.max(source.search(MAY_NEED_WORK), 0) };
  return new BuildError(describeDiagnostic(notFolded({ root }, place, { cause, help }), new Lines(source)));
}
