// The places where a file names another file, a package or one of the compiler's libs.
import type { ParsedModule } from "../../modules/module-graph.ts";
import { Lines } from "../../source/lines.ts";
import { walk, type Node } from "../../source/syntax.ts";
import type { ImportMode } from "../../resolution/find-package.ts";

export interface ModuleReference {
  /** "effect" is `import "x"`. The last three are `/// <reference … />` lines. */
  kind: "import" | "effect" | "types" | "path" | "lib";
  specifier: string;
  offset: number;
  /** Where its import statement starts, or else `offset`. */
  start: number;
  mode: ImportMode | undefined;
}

const modeIn = (text: string): ImportMode | undefined =>
  /resolution-mode["']?\s*[:=]\s*["'](import|require)/.exec(text)?.[1] as ImportMode | undefined;

function directivesOf({ tree, text }: ParsedModule): ModuleReference[] {
  if (!text.includes("<reference")) return [];
  // The compiler reads them only above the first statement.
  const end = tree.program.body[0]?.start ?? text.length;
  return tree.comments.flatMap(({ type, value, start }) => {
    const isDirective = type === "Line" && start < end && /^\/\s*<reference\s.*\/>/.test(value);
    const [, kind, , specifier] = (isDirective && /\s(types|path|lib)\s*=\s*(["'])(.*?)\2/.exec(value)) || [];
    return specifier
      ? [{ kind: kind as ModuleReference["kind"], specifier, offset: start, start, mode: modeIn(value) }]
      : [];
  });
}

export function referencesIn(module: ParsedModule): ModuleReference[] {
  const references = directivesOf(module);
  const add = (
    node: Node,
    source: { value: string; start: number; end: number },
    kind: ModuleReference["kind"] = "import",
  ): void => {
    const mode =
      node.type === "TSImportEqualsDeclaration" ? "require" : modeIn(module.text.slice(source.end, node.end));
    references.push({ kind, specifier: source.value, offset: source.start, start: node.start, mode });
  };
  // Without these, only statements can name a module, and most of the tree need not be visited.
  const goesDeep = /\bimport\s*\(/.test(module.text);
  walk(module.tree.program, (node) => {
    if (node.type === "ImportDeclaration") {
      add(
        node,
        node.source,
        /^import\s*["']/.test(module.text.slice(node.start, node.end)) ? "effect" : "import",
      );
    } else if (node.type === "TSImportEqualsDeclaration") {
      if (node.moduleReference.type === "TSExternalModuleReference")
        add(node, node.moduleReference.expression);
    } else if (
      node.type === "TSImportType" ||
      node.type === "ExportAllDeclaration" ||
      node.type === "ExportNamedDeclaration"
    ) {
      if (node.source) add(node, node.source);
    }
    return (
      goesDeep || /^(?:Program|ExportNamedDeclaration|TSModuleDeclaration|TSModuleBlock)$/.test(node.type)
    );
  });
  return references;
}

/** Tells whether an offset is on a line that `@ts-ignore` or `@ts-expect-error` covers. */
export function suppressionIn({ text, tree }: ParsedModule): (offset: number) => boolean {
  if (!text.includes("@ts-")) return () => false;
  const lines = new Lines(text);
  const covered = new Set<number>();
  for (const { value, end } of tree.comments) {
    if (!/^[\s/*]*@ts-(?:ignore|expect-error)/m.test(value)) continue;
    const gap = /(?:\s|\/\/.*)*/y;
    gap.lastIndex = end;
    const { line } = lines.positionAt(end);
    covered.add(line + 1).add(lines.positionAt(end + gap.exec(text)![0].length).line);
  }
  return (offset) => covered.has(lines.positionAt(offset).line);
}
