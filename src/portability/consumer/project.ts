// Opens programs of the made-up consumer with the user's compiler.
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Compiler, Program, ProgramRequest, Tsconfig } from "../../compiler/compiler.ts";
import type { ImportMode } from "../../resolution/find-package.ts";
import { satisfiesRange } from "../../resolution/version-range.ts";
import { toPosix } from "../../source/paths.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { ConsumerInstallation } from "./installation.ts";
import type { ConsumerSetup, EntryImport } from "./setups.ts";

export interface ConsumerProgramRequest {
  setup: Pick<ConsumerSetup, "resolution" | "conditions">;
  rootFiles: readonly string[];
  checksDeclarationFiles: boolean;
  /** Other text for some of the package's files, by their real paths. */
  edited?: ReadonlyMap<string, string>;
}

const EXTENSIONS = { import: "ts", require: "cts", global: "d.ts" };

const STRICT_CONSUMER = {
  strict: true,
  declaration: true,
  noEmit: true,
  target: "esnext",
  jsx: "preserve",
  esModuleInterop: true,
  resolveJsonModule: true,
  allowImportingTsExtensions: true,
  skipDefaultLibCheck: true,
};

export class ConsumerProject {
  readonly view: DeclarationGraph;
  readonly installation: ConsumerInstallation;
  readonly #compiler: Compiler;
  readonly #tsconfig: Tsconfig;
  #otherWork: (() => void) | undefined;
  #fileCount = 0;
  #lastOpened: Promise<unknown> = Promise.resolve();

  constructor(
    view: DeclarationGraph,
    installation: ConsumerInstallation,
    compiler: Compiler,
    tsconfig: Tsconfig,
    otherWork: () => void,
  ) {
    this.view = view;
    this.installation = installation;
    this.#compiler = compiler;
    this.#tsconfig = tsconfig;
    this.#otherWork = otherWork;
  }

  /** Whether programs can be checked side by side. */
  get isConcurrent(): boolean {
    return this.#compiler.concurrent;
  }

  /** The first long wait for the compiler is spent on the caller's other work, once the request has left. */
  async waitFor<Answer>(answer: Promise<Answer>): Promise<Answer> {
    const work = this.#otherWork;
    this.#otherWork = undefined;
    return (await Promise.all([answer, work && setTimeout(2).then(work)]))[0];
  }

  /** The string literal that imports an entry point. */
  specifierOf({ entry }: EntryImport): string {
    return JSON.stringify(this.installation.name + entry.subpath.slice(1));
  }

  /** Adds a source file under a new name, since compilers remember what a name held. Returns it as they spell it. */
  addFile(text: string, mode: ImportMode | "global"): string {
    return toPosix(this.installation.write(`use-${this.#fileCount++}.${EXTENSIONS[mode]}`, text));
  }

  async open({ setup, rootFiles, checksDeclarationFiles, edited }: ConsumerProgramRequest): Promise<Program> {
    const { resolver, subject, assumedTypes } = this.view.context;
    const has = (range: string): boolean => satisfiesRange(resolver.typescriptVersion, range);
    const manifestFile = path.join(subject.dir, "package.json");
    const options = {
      ...STRICT_CONSUMER,
      module: setup.resolution === "nodenext" ? "nodenext" : has(">=5.4") ? "preserve" : "esnext",
      moduleResolution: setup.resolution,
      customConditions: setup.conditions,
      types: assumedTypes.filter(
        (name) => resolver.resolveTypesReference(name, manifestFile).outcome === "typed",
      ),
      skipLibCheck: !checksDeclarationFiles,
      // A consumer that meets an import of a stylesheet has its bundler's declarations for it.
      ...(has(">=5.6") && { noUncheckedSideEffectImports: false }),
    };
    const overlay = new Map(
      [...(edited ?? [])].map(([file, text]) => [toPosix(this.installation.placeOf(file)!), text]),
    );
    const request: ProgramRequest = {
      tsconfig: this.#tsconfig,
      options,
      rootFiles,
      overlay: (file) => overlay.get(file),
    };
    // A compiler opens one program at a time, although it may check several.
    const opened = this.#lastOpened.then(() => this.#compiler.open(request));
    this.#lastOpened = opened;
    return opened;
  }
}
