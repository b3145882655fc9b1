// Runs the whole of `typefold check --profile` for one file at a time, on a compiler that stays alive in between.
import type { Compiler } from "../../compiler/compiler.ts";
import { findCompiler, type Installation } from "../../compiler/installation.ts";
import { Sources } from "../../compiler/sources.ts";
import { withCompiler } from "../../compiler/start.ts";
import { applyRuleLevels } from "../../config/rules.ts";
import type { Settings } from "../../config/settings.ts";
import { IMPORT_RULES } from "../../imports/rules/index.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { realPath, toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { checkWith, planCheck, type CheckPlan, type CheckRequest } from "../run.ts";

export type SingleFileRequest = Pick<CheckRequest, "dir" | "profile" | "define" | "config">;

/** The text of each file that the editor holds, by its path. */
export type Buffers = ReadonlyMap<string, string>;

/** A compiler keeps every version of a file that it has seen, so it is replaced now and then. */
const CHECKS_PER_COMPILER = 100;

/** The editor runs these itself, on every file that could be imported. */
function withoutImportRules(settings: Settings): Settings {
  const off = Object.fromEntries(IMPORT_RULES.map(({ name }) => [name, "off" as const]));
  return { ...settings, config: { ...settings.config, rules: { ...settings.config.rules, ...off } } };
}

/** Make a new one when the configuration, a tsconfig, a manifest or the set of files on disk changes. */
export class SingleFileCheck {
  readonly #request: SingleFileRequest;
  readonly #waiting = new Map<string, Promise<Diagnostic[]>>();
  #buffers: Buffers = new Map();
  #plan: CheckPlan | undefined;
  #compiler: Promise<Compiler> | undefined;
  #stop = (): void => {};
  #checks = 0;
  #isClosed = false;
  #last: Promise<unknown> = Promise.resolve();

  constructor(request: SingleFileRequest) {
    this.#request = request;
  }

  /**
   * Leaves out the import rules. Rejects where the command would exit with 2. Calls for one file that wait behind
   * another check share one result, for the latest buffers, so that fast typing piles nothing up.
   */
  check(file: string, buffers: Buffers): Promise<Diagnostic[]> {
    this.#buffers = buffers;
    if (!this.#waiting.has(file)) {
      const result = this.#last.then(() => {
        this.#waiting.delete(file);
        return this.#check(file, this.#buffers);
      });
      this.#waiting.set(file, result);
      // The compiler may have died.
      this.#last = result.then(
        () => this.#isClosed && this.#stopCompiler(),
        () => this.#stopCompiler(),
      );
    }
    return this.#waiting.get(file)!;
  }

  /** A check that is asked for afterwards starts a compiler of its own, and stops it again. */
  close(): void {
    this.#isClosed = true;
    this.#last = this.#last.then(() => this.#stopCompiler());
  }

  async #check(file: string, buffers: Buffers): Promise<Diagnostic[]> {
    if (++this.#checks % CHECKS_PER_COMPILER === 0) this.#stopCompiler();
    const plan = (this.#plan ??= planCheck(this.#request));
    const installation = findCompiler(plan.root);
    const compiler = await (this.#compiler ??= this.#startCompiler(installation, plan.root));
    const open = new Map([...buffers].map(([each, text]) => [toPosix(realPath(each)), text]));
    // The compiler reads the disk only once, so it is handed every script's current text.
    const textOf = remembered(
      (each: string) => open.get(each) ?? (isFile(each) ? readText(each) : undefined),
    );
    const sources = new Sources(plan.root, textOf);
    const onlyFile = toPosix(realPath(file));
    const reported = plan.reported.map(withoutImportRules);
    const { found } = await checkWith(compiler, installation, { ...plan, reported, onlyFile }, sources);
    const own = found.filter((diagnostic) => diagnostic.file === sources.nameOf(onlyFile));
    return applyRuleLevels(own, reported[0]!.config.rules ?? {});
  }

  #startCompiler(installation: Installation, root: string): Promise<Compiler> {
    const stopped = new Promise<void>((resolve) => (this.#stop = resolve));
    return new Promise((resolve, reject) => {
      withCompiler(installation, root, (compiler) => {
        resolve(compiler);
        return stopped;
      }).catch(reject);
    });
  }

  #stopCompiler(): void {
    this.#stop();
    this.#compiler = undefined;
  }
}
