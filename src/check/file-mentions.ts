// Finds the other files that a text mentions.

/** A specifier, or a `/// <reference>`. */
export interface FileMention {
  kind: "import" | "path" | "types" | "lib";
  name: string;
  offset: number;
}

const MENTION =
  /\b(?:from\s*|(?:import|require)\s*(?:\(\s*(?:\/\*.*?\*\/\s*)*)?)(["'`])([^"'`\r\n]+)\1|\/\/\/\s*<reference\s[^>]*?\b(path|types|lib)\s*=\s*["']([^"']+)/g;

/** Found without parsing, so text in a string or a comment may be taken for one. */
export function mentionsIn(text: string): FileMention[] {
  return [...text.matchAll(MENTION)].flatMap(({ 2: specifier, 3: kind = "import", 4: reference, index }) => {
    const before = text.slice(text.lastIndexOf("\n", index) + 1, index);
    const isCommentedOut = /^\s*(?:\/\/|\*(?!\/))/.test(before) && !/[{@]import$|[{<@]$/.test(before);
    return isCommentedOut
      ? []
      : { kind: kind as FileMention["kind"], name: specifier ?? reference!, offset: index };
  });
}
