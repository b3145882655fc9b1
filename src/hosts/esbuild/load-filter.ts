// Makes the pattern for the files that esbuild shows to the plugin.

/** A pattern for any path segment but `word`. Go's regular expressions cannot look ahead. */
const otherThan = (word: string): string =>
  word === "" ? "[^/\\\\]+" : `(?:[^/\\\\${word[0]}][^/\\\\]*|${word[0]}${otherThan(word.slice(1))})?`;

/** Every call of `onLoad` crosses from Go to JavaScript, so files that need none are ruled out in Go. */
export const loadFilter = (skipsPackages: boolean): RegExp =>
  skipsPackages ? new RegExp(`^(?:${otherThan("node_modules")}[/\\\\])*[^/\\\\]*$`) : /./;
