// Rewrites a stack trace from the worker so that it points into the user's source.
import { sourceOffset } from "../source/edits.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { offsetInInput } from "./compile.ts";
import { UNIT_PREFIX } from "./protocol.ts";
import type { UnitEntry } from "./units.ts";

const UNIT_PLACE = new RegExp(`${UNIT_PREFIX}(\\d+):(\\d+):(\\d+)`);
const MOST_FRAMES = 12;

async function mapFrame(
  frame: string,
  entries: ReadonlyMap<number, UnitEntry>,
  root: string,
): Promise<string | undefined> {
  const [place, id, line, column] = UNIT_PLACE.exec(frame) ?? [];
  if (!place) return /\bnode:internal|precompile[\\/]worker[\\/]/.test(frame) ? undefined : frame;
  const { unit, origin } = entries.get(Number(id)) ?? {};
  const generated = { line: Number(line), column: Number(column) };
  const offset =
    origin &&
    (origin.request
      ? await offsetInInput(origin.request, generated)
      : new Lines(unit!.code).offsetAt(generated));
  // Frames in generated code say nothing to the user.
  if (
    !unit ||
    offset === undefined ||
    !origin!.rendered.copies.some(({ at, start, end }) => at <= offset && offset < at + end - start)
  )
    return undefined;
  const position = new Lines(origin!.source).positionAt(sourceOffset(origin!.rendered, offset));
  return frame.replace(place, () => `${relativePath(root, unit.file)}:${position.line}:${position.column}`);
}

export async function mapStack(
  stack: string,
  entries: ReadonlyMap<number, UnitEntry>,
  root: string,
): Promise<string[]> {
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line));
  const mapped = await Promise.all(
    frames.slice(0, MOST_FRAMES).map((frame) => mapFrame(frame, entries, root)),
  );
  return mapped.filter((frame) => frame !== undefined);
}
