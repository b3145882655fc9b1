// The error for a file that a one-file-at-a-time host cannot fold.
import { describeDiagnostic } from "../source/code-frame.ts";
import { locate } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { BuildError } from "../transform/build-error.ts";
import { MAY_NEED_WORK } from "../transform/files.ts";

export function notFolded(
  { root, file, source, offset }: { root: string; file: string; source: string; offset?: number },
  cause: string,
  help: string,
): BuildError {
  const lines = new Lines(source);
  const finding = {
    rule: "not-folded",
    offset: offset ?? Math.max(source.search(MAY_NEED_WORK), 0),
    message: `This file cannot be folded, because ${cause}.`,
    help,
  };
  return new BuildError(describeDiagnostic(locate(finding, relativePath(root, file), lines), lines));
}
