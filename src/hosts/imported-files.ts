// Lists the project files that a script imports, for tools that compile them without the bundler's plugins.
import path from "node:path";
import { isScript, languageOf } from "../conditionals/languages.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import { isInNodeModules } from "../source/paths.ts";
import { dialectOf, parse, stringValue, walk, type Dialect } from "../source/syntax.ts";
import { isFile, readText } from "../source/text-file.ts";

interface ImportKinds {
  /** Whether `import type` counts. */
  withTypes: boolean;
}

export function specifiersIn(text: string, dialect: Dialect, { withTypes }: ImportKinds): string[] {
  const specifiers: (string | undefined)[] = [];
  walk(parse(text, dialect).program, (node) => {
    const isType =
      node.type === "TSImportType" ||
      ("importKind" in node && node.importKind === "type") ||
      ("exportKind" in node && node.exportKind === "type");
    if ((withTypes || !isType) && "source" in node && node.source) specifiers.push(stringValue(node.source));
  });
  return specifiers.filter((specifier) => specifier !== undefined);
}

/** `entries` and all that they import, short of packages. */
export async function importedFiles(
  entries: readonly string[],
  resolve: HostResolve,
  options: ImportKinds,
): Promise<string[]> {
  const files = new Set(entries.filter(isFile));
  for (const file of files) {
    if (!isScript(languageOf(file))) continue;
    for (const specifier of specifiersIn(readText(file), dialectOf(file), options)) {
      // The tool that compiles the file reports an import that does not resolve.
      const found = await resolve(specifier, file).catch(() => undefined);
      if (found && path.isAbsolute(found) && !isInNodeModules(found) && isFile(found))
        files.add(path.normalize(found));
    }
  }
  return [...files];
}
