// Does long work in slices, so that a compiler in another process gets its answers meanwhile.
import { setImmediate } from "node:timers/promises";

const SLICE_MS = 2;

/** `items` may grow while it is gone through. */
export async function eachWithPauses<Item>(items: Iterable<Item>, work: (item: Item) => void): Promise<void> {
  let pauseAt = performance.now() + SLICE_MS;
  for (const item of items) {
    work(item);
    if (performance.now() < pauseAt) continue;
    await setImmediate();
    pauseAt = performance.now() + SLICE_MS;
  }
}
