// Which files typefold can fold. Kept apart from the lexers, so that the plugin can filter without them.

export type Language = "ts" | "jsx" | "css" | "scss" | "html" | "vue" | "svelte" | "astro" | "mdx";

const EXTENSIONS: Record<Language, string[]> = {
  ts: ["ts", "mts", "cts"],
  jsx: ["tsx", "jsx", "js", "mjs", "cjs"],
  css: ["css", "pcss", "postcss"],
  scss: ["scss", "sass", "less", "styl", "stylus"],
  html: ["html", "htm"],
  vue: ["vue"],
  svelte: ["svelte"],
  astro: ["astro"],
  mdx: ["mdx"],
};

const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, all]) =>
    all.map((extension) => [extension, language as Language]),
  ),
);

export const FOLDABLE_EXTENSIONS: readonly string[] = [...BY_EXTENSION.keys()];

export const languageOf = (file: string): Language | undefined =>
  BY_EXTENSION.get(file.slice(file.lastIndexOf(".") + 1).toLowerCase());

export const isScript = (language: Language | undefined): boolean => language === "ts" || language === "jsx";
export const isComponent = (language: Language | undefined): language is "vue" | "svelte" | "astro" =>
  language === "vue" || language === "svelte" || language === "astro";
export const isStyle = (language: Language | undefined): boolean => language === "css" || language === "scss";
