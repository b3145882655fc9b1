// Keeps what is needed to resolve the items of the latest completion lists.
// The compiler puts that into each item, where it is most of a long list's size and so of the time to pass it on.
import type * as Lsp from "vscode-languageserver-protocol";
import type { NameUse } from "../../modules/best-specifier.ts";

export interface ListedItem {
  /** The compiler's own `data`. Undefined for an item that typefold added or changed. */
  data: unknown;
  /** What it would import from, if anything. */
  specifier: string | undefined;
}

export interface KeptList {
  file: string;
  offset: number;
  use: NameUse;
  items: ListedItem[];
  /** The compiler's `data` of each global that is not among `items`, apart from its name. */
  origin: object | undefined;
}

interface StartedList {
  /** Adds an item to the list, and gives it a short `data` that leads back there. */
  keep(item: Lsp.CompletionItem, listed: ListedItem): Lsp.CompletionItem;
  /** The same for every global. */
  globalsData: unknown;
}

/** A client may still show one list while the next arrives. */
const LISTS_KEPT = 3;

export class CompletionLists {
  readonly #lists = new Map<number, KeptList>();
  #count = 0;

  start(list: KeptList): StartedList {
    const id = ++this.#count;
    this.#lists.set(id, list).delete(id - LISTS_KEPT);
    return {
      keep: (item, listed) => Object.assign(item, { data: [id, list.items.push(listed) - 1] }),
      globalsData: [id],
    };
  }

  /** Undefined for an item of another list. */
  find({ label, data }: Lsp.CompletionItem): (KeptList & ListedItem) | undefined {
    const [id = 0, at] = Array.isArray(data) ? (data as number[]) : [];
    const list = this.#lists.get(id);
    const listed =
      at === undefined ? { data: { ...list?.origin, name: label }, specifier: undefined } : list?.items[at];
    return list && listed && { ...list, ...listed };
  }
}
