// Correct in both builds. Plain tsc sees the two branches at once, and rejects the second declaration.
// #if PLATFORM === "web"
export const origin = location.origin;
// #else
export const origin = `http://localhost:${process.env["PORT"] ?? 3000}`;
// #endif

// One guard opens all of the browser's globals, and what follows it has Node's.
export function language(): string {
  if (typeof window !== "undefined") return document.documentElement.lang;
  return process.env["LANG"]?.slice(0, 2) ?? "en";
}
