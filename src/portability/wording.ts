// Small helpers for the text of messages.

export const quoted = (text: string): string => JSON.stringify(text);

/** For example "a, b, c and 4 more". */
export function listOf(items: readonly string[], most = 3): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join();
}
