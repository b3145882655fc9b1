import { FOLDABLE_EXTENSIONS } from "../../conditionals/languages.ts";

/** A pattern for any path segment but `word`. Go's regular expressions cannot look ahead. */
const otherThan = (word: string): string =>
  word === "" ? "[^/\\\\]+" : `(?:[^/\\\\${word[0]}][^/\\\\]*|${word[0]}${otherThan(word.slice(1))})?`;

/** Every call of `onLoad` crosses from Go to JavaScript, so files that need none are ruled out in Go. */
export function loadFilter(skipsPackages: boolean): RegExp {
  const folders = skipsPackages ? `^(?:${otherThan("node_modules")}[/\\\\])*[^/\\\\]*` : "";
  return new RegExp(`${folders}\\.(?:${FOLDABLE_EXTENSIONS.join("|")})$`);
}
