import { origin } from "./environment";

export interface Note {
  text: string;
  language: string;
}

// Wrong on purpose: a browser has no Buffer. Plain tsc accepts it. The cure is encodeURIComponent(note.text).
export function linkTo(note: Note): string {
  return `${origin}/notes/${Buffer.from(note.text).toString("base64url")}`;
}
