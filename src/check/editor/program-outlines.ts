// Knows which files and globals each profile's program has. Most edits change neither, so this outlives them.
import type { Compiler, Eventually, Program, ProgramRequest, Tsconfig } from "../../compiler/compiler.ts";
import { profileRequest } from "../../compiler/profile-request.ts";
import type { FoldedSources } from "../../compiler/sources.ts";
import type { Settings } from "../../config/settings.ts";
import { remembered } from "../../source/remembered.ts";
import type { Build } from "../build.ts";
import { answered } from "./answers.ts";

export interface ProgramOutline {
  request: ProgramRequest;
  /** Every file that the compiler loaded. */
  programFiles: readonly string[];
  /** The user's scripts among them. */
  files: ReadonlySet<string>;
  kindOfGlobal: Build["kindOfGlobal"];
}

export interface ProgramSource {
  compiler: Pick<Compiler, "open">;
  tsconfig: Tsconfig;
  /** The editor's own up-to-date program for a profile, if it has one to lend. */
  lend?: ((settings: Settings) => Program | undefined) | undefined;
}

export class ProgramOutlines {
  /** It opens the program when it is first asked. */
  readonly of: (settings: Settings) => ProgramOutline;
  readonly #opened: Eventually<Program>[] = [];

  constructor({ compiler, tsconfig, lend }: ProgramSource, foldedFor: (settings: Settings) => FoldedSources) {
    const requestOf = remembered((settings: Settings) =>
      profileRequest(tsconfig, settings, foldedFor(settings), {}),
    );
    const programOf = answered((settings: Settings) => {
      const lent = lend?.(settings);
      if (!lent) this.#opened.push(compiler.open(requestOf(settings)));
      return lent ?? this.#opened.at(-1)!;
    });
    this.of = remembered((settings: Settings) => {
      const program = programOf(settings);
      const { sources } = foldedFor(settings);
      return {
        request: requestOf(settings),
        programFiles: program.files,
        files: new Set(program.files.filter((file) => sources.isOwn(file))),
        kindOfGlobal: answered((name: string) => program.kindOfGlobal(name)),
      };
    });
  }

  release(): void {
    for (const program of this.#opened.splice(0)) {
      Promise.resolve(program)
        .then((each) => each.release())
        // A compiler that has died has nothing left to free.
        .catch(() => {});
    }
  }
}
