// Finds the names that a file's JSX may be compiled into calls of. Their imports look unused, but must stay.
import { RunTimeResolver } from "../../resolution/run-time-resolver.ts";
import type { EditedText } from "../../source/edits.ts";
import { walk, type Program } from "../../source/syntax.ts";

/** React's, Preact's, Mithril's and Snabbdom's. Babel and SWC have settings of their own that name them. */
const USUAL = ["React", "h", "Fragment", "createElement", "m", "jsx"];

/** `named` are the factories in the bundler's options. */
export function findJsxFactories(
  file: string,
  program: Program,
  text: EditedText,
  named: readonly string[],
): Set<string> {
  let hasJsx = false;
  walk(program, (node) => {
    hasJsx ||= (node.type === "JSXElement" || node.type === "JSXFragment") && text.keeps(node);
  });
  if (!hasJsx) return new Set();
  const pragmas = Array.from(text.source.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g), (match) => match[1]!);
  const { jsxFactory, jsxFragmentFactory } = tsconfigOptionsOf(file) ?? {};
  const all = [...USUAL, ...pragmas, ...named, jsxFactory, jsxFragmentFactory];
  return new Set(all.flatMap((name) => name?.split(".")[0] ?? []));
}

function tsconfigOptionsOf(file: string): { jsxFactory?: string; jsxFragmentFactory?: string } | undefined {
  try {
    return new RunTimeResolver("project").tsconfigOf(file)?.tsconfig.compilerOptions;
  } catch {
    // Whatever compiles the JSX reports a tsconfig that cannot be read.
    return undefined;
  }
}
