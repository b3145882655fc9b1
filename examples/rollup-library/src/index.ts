// #if NODE
import { readFileSync } from "node:fs";

/** Only the Node build has this, and only its declarations say so. */
export const encodeFile = (file: string): string => readFileSync(file, "base64");
// #endif

export function encode(text?: string): string {
  // #if NODE
  return Buffer.from(text ?? "").toString("base64");
  // #else
  return btoa(String.fromCharCode(...new TextEncoder().encode(text ?? "")));
  // #endif
}
