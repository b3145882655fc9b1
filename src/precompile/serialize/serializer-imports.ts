// Writes the imports of the modules in `precompile.serializers`: for the worker, and for the code that ships.
import path from "node:path";
import { MARKER_MODULE } from "../../conditionals/flags/markers.ts";
import type { Settings } from "../../config/settings.ts";
import { isRelative } from "../../resolution/specifier.ts";
import { replace, type EditedText, type MappedEdit } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import type { Range } from "../../source/lines.ts";
import { quote } from "../../source/literals.ts";
import { dottedPath, realPath } from "../../source/paths.ts";
import type { Program } from "../../source/syntax.ts";
import { RUNTIME } from "../protocol.ts";
import { deserializerName } from "./serializers.ts";

/** The specifier of each module, as `importer` must write it. Paths in the configuration start at its folder. */
function specifiersFrom(importer: string, { config, root }: Settings): string[] {
  return (config.precompile?.serializers ?? []).map((written) => {
    if (!isRelative(written) && !path.isAbsolute(written)) return written;
    const file = realPath(path.resolve(root, written));
    return dottedPath(realPath(path.dirname(importer)), file) ?? file;
  });
}

/** A module that hands them to the worker. Undefined if there are none. */
export function registrationCode(importer: string, settings: Settings): string | undefined {
  const specifiers = specifiersFrom(importer, settings);
  if (specifiers.length === 0) return undefined;
  const imports = specifiers.map((specifier, index) => `import * as s${index} from ${quote(specifier)};`);
  const list = settings.config.precompile!.serializers!.map((name, index) => `[s${index}, ${quote(name)}]`);
  return `${imports.join("\n")}\n${RUNTIME}.useSerializers([${list.join(", ")}]);`;
}

/** The import of the markers. Folding rewrites it anyway, and in a component it stands in the right script. */
export function markerImportOf({ body }: Program, shipped: EditedText): Range | undefined {
  const found = body.find(
    (node) =>
      node.type === "ImportDeclaration" && node.source.value === MARKER_MODULE && !shipped.keeps(node),
  );
  return found && { start: found.start, end: found.end };
}

interface ShippedScript {
  file: string;
  shipped: EditedText;
  markerImport: Range | undefined;
}

/** Adds an import of `deserialize` from each module that the values call. `offset` is that of a call. */
export function deserializerImports(
  { file, shipped, markerImport }: ShippedScript,
  used: readonly number[],
  settings: Settings,
  offset: number,
): MappedEdit[] {
  if (used.length === 0) return [];
  if (!markerImport) {
    throw new FindingError({
      rule: "unserializable-value",
      offset,
      message: "This value needs a module of `precompile.serializers`, which only an ES module can import.",
      help: 'Take precompile from an `import { precompile } from "typefold"` statement.',
    });
  }
  const specifiers = specifiersFrom(file, settings);
  const added = [...new Set(used)].map(
    (index) => `import { deserialize as ${deserializerName(index)} } from ${quote(specifiers[index]!)};`,
  );
  const left = shipped.render([markerImport]).text.trim();
  return [replace(markerImport, [...added, ...(left === ";" ? [] : [left])].join(" "))];
}
