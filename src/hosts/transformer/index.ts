// The whole transform for a host that hands over one file at a time, and never says when a build starts or ends.
import path from "node:path";
import { configCandidates } from "../../config/load.ts";
import type { PluginOptions } from "../../config/options.ts";
import type { PlanOptions } from "../../precompile/analysis/plan.ts";
import type { ComptimeBlock } from "../../precompile/comptime/blocks.ts";
import { describeDiagnostic } from "../../source/code-frame.ts";
import { locate } from "../../source/diagnostic.ts";
import { Lines } from "../../source/lines.ts";
import { relativePath } from "../../source/paths.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { deliver, ruleMessage, unsupportedHost } from "../../transform/build-error.ts";
import {
  fileOf,
  MAY_NEED_WORK,
  needsCompiling,
  VERBATIM_QUERY,
  wholeFile,
  type HostModule,
} from "../../transform/files.ts";
import { PluginSession, type Host, type TransformOutcome } from "../../transform/session.ts";
import { unmatchedOnDisk } from "../../transform/unmatched-include.ts";
import { FileStamps } from "../../transform/file-stamps.ts";
import { otherLanguageModule } from "./other-languages.ts";
import type { TransformContext, Transformer, TransformResult } from "./types.ts";

export interface TransformerSetup extends Host {
  /** The entry point, as messages name it. */
  name: string;
  /** Set by a host that runs the code at once, so that a profile's `target` has no output to lower. */
  isRuntime?: boolean;
  /** Set by a host that checks the calls of `comptime` functions, and acts on `declarations`, when its build ends. */
  hasBuildEnd?: boolean;
  /** Set by a host that hands an MDX file over again once it is compiled. */
  getsCompiledMdx?: boolean;
  /** Whether no other process of this build has given the warning on `topic`. */
  isFirstToWarn?(topic: string): boolean;
}

/** Refuses the options that act once a build is written. */
export function refuseBuildEndOptions({ declarations, portability }: PluginOptions, name: string): void {
  if (!declarations && !portability) return;
  const [option, command] = declarations ? ["declarations", "emit"] : ["portability", "portability"];
  throw unsupportedHost(
    `${name} is not told when a build ends, so it cannot act on \`${option}\`.`,
    `Remove the option, and run \`typefold ${command}\` after the build.`,
  );
}

/** Whether a block's function is only ever called, by its name, in its own file. */
const isCalledOnlyHere = ({ binding, owner }: ComptimeBlock): boolean => {
  const declaration = binding?.declarations[0] ?? owner;
  const statement = declaration.type === "VariableDeclarator" ? declaration.parent! : declaration;
  return (
    binding !== undefined &&
    !statement.parent!.type.startsWith("Export") &&
    binding.references.every(
      ({ identifier, erased }) =>
        erased || (identifier.parent!.type === "CallExpression" && identifier.parent!.callee === identifier),
    )
  );
};

export class FileTransformer implements Transformer {
  readonly session: PluginSession;
  readonly #setup: TransformerSetup;
  readonly #warned = new Set<string>();
  /** The files that decide the settings. They are kept after a failure, so that an edit can mend it. */
  #configFiles: string[] = [];
  #configStamps: FileStamps | undefined;
  /** What build-time code has read, and the texts that it came from, since it was last reset. */
  #inputs = { stamps: new FileStamps(), sources: new Map<string, string>() };

  constructor(options: PluginOptions, setup: TransformerSetup) {
    if (!setup.hasBuildEnd) refuseBuildEndOptions(options, setup.name);
    this.session = new PluginSession(options, setup);
    this.session.isWatching = true;
    this.#setup = setup;
  }

  async transform(
    source: string,
    id: string,
    context: TransformContext = {},
  ): Promise<TransformResult | undefined> {
    if (!MAY_NEED_WORK.test(source)) return undefined;
    const { watchFile, watchFolder, resolve = async () => undefined, warn = console.warn } = context;
    for (const warning of (await unmatchedOnDisk(this.session)).warnings)
      this.#warnOnce(warning, warning, warn);
    const module = await this.#moduleOf(source, id);
    if (!module) return undefined;
    try {
      this.#refreshSettings();
    } finally {
      for (const file of this.#configFiles) watchFile?.(file);
    }

    const { outcome, keptBlock } = await this.#transformUntilCurrent(source, module, resolve);
    for (const file of outcome.dependencies.files) if (file !== module.file) watchFile?.(file);
    for (const folder of outcome.dependencies.folders) watchFolder?.(folder);
    deliver(outcome, warn);
    if (keptBlock) this.#warnOnce("comptime", this.#describeKept(keptBlock, source), warn);
    if (this.session.lowering && !this.#setup.isRuntime) {
      const message = `${this.#setup.name} cannot lower the output to the profile's target or features. They only set FEATURES.`;
      this.#warnOnce(
        "target",
        ruleMessage("unsupported-host", message, "Give the same target to the tool that builds."),
        warn,
      );
    }
    return outcome.code === source ? undefined : { code: outcome.code, map: await outcome.sourceMap() };
  }

  async #moduleOf(source: string, id: string): Promise<HostModule | undefined> {
    const { root, includes } = this.session;
    const file = path.resolve(root, fileOf(id));
    if (id.startsWith("\0") || VERBATIM_QUERY.test(id) || !includes(file)) return undefined;
    if (!needsCompiling(file)) return wholeFile(file);
    return otherLanguageModule(source, { root, file, getsCompiledMdx: this.#setup.getsCompiledMdx });
  }

  #warnOnce(topic: string, message: string, warn: (message: string) => void): void {
    if (this.#warned.has(topic)) return;
    this.#warned.add(topic);
    if (this.#setup.isFirstToWarn?.(topic) ?? true) warn(message);
  }

  #refreshSettings(): void {
    if (this.#configStamps?.haveChanged() === false) return;
    this.#configStamps = undefined;
    this.reset();
    const stamps = new FileStamps();
    this.#configFiles = [...new Set([...configCandidates(this.session.root), ...this.#configFiles])];
    // Noted before they are read, so that an edit made meanwhile shows next time.
    stamps.haveChanged(this.#configFiles);
    this.#configFiles = [...new Set([...this.#configFiles, ...this.session.startBuild().files])];
    stamps.haveChanged(this.#configFiles);
    this.#configStamps = stamps;
  }

  reset(): void {
    this.session.reset();
    this.#inputs = { stamps: new FileStamps(), sources: new Map() };
  }

  /** Build-time code keeps its modules and values between files. If that state proves old, it runs again. */
  async #transformUntilCurrent(
    source: string,
    module: HostModule,
    resolve: NonNullable<TransformContext["resolve"]>,
  ): Promise<{ outcome: TransformOutcome; keptBlock: ComptimeBlock | undefined }> {
    const { file } = module;
    for (;;) {
      if ((this.#inputs.sources.get(file) ?? source) !== source) this.reset();
      const inputs = this.#inputs;
      const result = await this.#transformOnce(source, module, resolve);
      const { dependencies, ranCode, hasBlocks, errors } = result.outcome;
      if (!ranCode && !hasBlocks) return result;
      inputs.sources.set(file, source);
      const isStale = inputs.stamps.haveChanged([file, ...dependencies.files, ...dependencies.folders]);
      // After a failure too, since the resolver remembers the files that it did not find.
      if ((isStale || errors.length > 0) && inputs === this.#inputs) this.reset();
      if (!isStale) return result;
    }
  }

  async #transformOnce(
    source: string,
    module: HostModule,
    resolve: NonNullable<TransformContext["resolve"]>,
  ): Promise<{ outcome: TransformOutcome; keptBlock: ComptimeBlock | undefined }> {
    const { hasBuildEnd } = this.#setup;
    let keptBlock: ComptimeBlock | undefined;
    // Calls are checked in the file on disk, which must therefore be the text that ships.
    const isOnDisk = (): boolean =>
      isFile(module.file) && readText(module.file) === source.replace(/^\uFEFF/, "");
    const keepsBlock = (block: ComptimeBlock): boolean => {
      if (hasBuildEnd || (isCalledOnlyHere(block) && isOnDisk())) return false;
      keptBlock ??= block;
      return true;
    };
    const request: HostModule & PlanOptions = { ...module, keepsBlock };
    const outcome = await this.session.transform(source, request, resolve);
    if (outcome.hasBlocks && !hasBuildEnd && outcome.errors.length === 0) {
      const checked = await this.session.checkCalls([module.file], [], resolve);
      outcome.dependencies.add(checked.dependencies);
      outcome.errors.push(...checked.errors);
      outcome.warnings.push(...checked.warnings);
    }
    return { outcome, keptBlock };
  }

  #describeKept({ script, statements }: ComptimeBlock, source: string): string {
    const finding = {
      rule: "unchecked-call",
      offset: statements[0]!.start,
      message: `${this.#setup.name} sees one file at a time, so it cannot check the calls of this function. Its comptime block, and any other like it, is kept and runs at run time.`,
    };
    const lines = new Lines(source);
    return describeDiagnostic(locate(finding, relativePath(this.session.root, script.file), lines), lines);
  }
}
