// Shows how far a check is, on one line of the terminal.
import type { Progress } from "../check/build-progress.ts";
import { printable } from "../source/code-frame.ts";

const CLEAR_LINE = "\r\u001b[K";

/** One line on a terminal that says how far a check is. Elsewhere it prints nothing. */
export class ProgressLine {
  readonly #stream: NodeJS.WriteStream | undefined;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream.isTTY && process.env["TERM"] !== "dumb" ? stream : undefined;
    this.#show("Reading the project");
  }

  readonly update = ({ done, total, running }: Progress): void => {
    this.#show(running.length > 0 ? `[${done}/${total}] Checking ${[...new Set(running)].join(", ")}` : "");
  };

  clear(): void {
    this.#show("");
  }

  #show(text: string): void {
    // A line that wraps could not be cleared.
    const width = (this.#stream?.columns || 80) - 1;
    this.#stream?.write(CLEAR_LINE + printable(text).replaceAll("\n", " ").slice(0, width));
  }
}
