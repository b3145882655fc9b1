// Keeps one view's analysis in step with tsserver's program.
import { createRequire } from "node:module";
import type * as TS from "ts6";
import { ClassicCompiler } from "../../compiler/classic/compiler.ts";
import type { Settings } from "../../config/settings.ts";
import { ModuleCache } from "../../modules/module-cache.ts";
import { BlockingThread } from "../../source/blocking-thread.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { Analysis, installationFiles } from "../analysis.ts";
import { FileStamps } from "../../transform/file-stamps.ts";
import type { CheckThreadReply, CheckThreadRequest } from "./check-thread.ts";
import { tsconfigOf, type PlainProject, type TsserverView } from "./view.ts";

export class ViewAnalysis {
  readonly #plain: PlainProject;
  readonly #view: TsserverView;
  readonly #profiles: readonly Settings[];
  readonly #cache = new ModuleCache();
  #program: TS.Program | undefined;
  #texts = new Map<string, string>();
  #installed: FileStamps | undefined;
  #analysis: Analysis | undefined;
  #thread: BlockingThread<CheckThreadRequest, CheckThreadReply> | undefined;

  /** `profiles` has the view's own first. */
  constructor(plain: PlainProject, view: TsserverView, profiles: readonly Settings[]) {
    this.#plain = plain;
    this.#view = view;
    this.#profiles = profiles;
  }

  get current(): Analysis {
    const program = this.#view.service.getProgram()!;
    if (this.#installed?.haveChanged()) this.#analysis = undefined;
    if (program !== this.#program) this.#catchUp(program);
    return (this.#analysis ??= this.#start());
  }

  dispose(): void {
    this.#thread?.stop();
  }

  #checkInFull(file: string): Diagnostic[] | undefined {
    const { projectService } = this.#plain.project;
    const open = [...this.#texts].filter(([each]) => projectService.getScriptInfo(each)?.isScriptOpen());
    const reply = this.#thread!.ask([file, new Map(open)]);
    if ("diagnostics" in reply) return reply.diagnostics;
    projectService.logger.info(`typefold: the plugin could not check all of ${file}: ${reply.error}`);
    return undefined;
  }

  #catchUp(program: TS.Program): void {
    const before = this.#texts;
    this.#texts = new Map();
    for (const { fileName } of program.getSourceFiles()) {
      const written = this.#view.files.get(fileName)?.written;
      if (written !== undefined) this.#texts.set(fileName, written);
    }
    const hasSameOptions = program.getCompilerOptions() === this.#program?.getCompilerOptions();
    if (!hasSameOptions || before.size !== this.#texts.size) this.#analysis = undefined;
    for (const [file, text] of this.#texts) {
      if (!before.has(file)) this.#analysis = undefined;
      else if (before.get(file) !== text) this.#analysis?.noteEdit(file, before.get(file)!, text);
    }
    this.#program = program;
  }

  #start(): Analysis {
    const { ts, project } = this.#plain;
    const compiler = new ClassicCompiler(ts);
    const tsconfig = project.getProjectName();
    const request = { dir: tsconfig, profile: this.#profiles[0]!.profileName };
    this.dispose();
    this.#thread = new BlockingThread(createRequire(import.meta.url).resolve("#check-thread"), request);
    this.#installed = new FileStamps();
    this.#installed.haveChanged(installationFiles(tsconfig));
    return new Analysis(
      {
        compiler,
        typescriptVersion: ts.version,
        tsconfig: tsconfigOf(this.#plain),
        profiles: this.#profiles,
        unsaved: (file) => this.#view.files.get(file)?.written,
        lend: (settings) => (settings === this.#view.settings ? compiler.adopt(this.#program!) : undefined),
        checkInFull: (file) => this.#checkInFull(file),
      },
      this.#cache,
    );
  }
}
