// Watches the process of a TypeScript 7 server.
import type { ChildProcess } from "node:child_process";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { untilInterrupted } from "./interrupt.ts";

/** Sees to it that a server neither outlives this process nor, by dying, leaves a request waiting. */
export class Supervisor {
  /** A server holds nothing worth a polite close. */
  readonly kill: () => void;
  readonly #name: string;
  readonly #waiting = new Set<(error: TypefoldError) => void>();
  #failure: TypefoldError | undefined;

  constructor(version: string, child: ChildProcess) {
    this.#name = `TypeScript ${version}`;
    this.kill = untilInterrupted(() => child.kill("SIGKILL"));
    child.stdin?.on("error", () => {});
    child.once("error", (error) => this.#fail(`could not start: ${error.message}`));
    child.once("exit", (status, signal) =>
      this.#fail(`stopped unexpectedly (${signal ?? `status ${status}`}).`),
    );
  }

  ask<Answer>(request: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      this.#waiting.add(reject);
      request.then(
        (answer) => {
          this.#waiting.delete(reject);
          resolve(answer);
        },
        (cause: unknown) => {
          this.#waiting.delete(reject);
          reject(new TypefoldError(`${this.#name} failed: ${messageOf(cause)}`, { cause }));
        },
      );
    });
  }

  #fail(what: string): void {
    this.#failure ??= new TypefoldError(`${this.#name} ${what}`);
    for (const reject of this.#waiting) reject(this.#failure);
  }
}
