import { setImmediate } from "node:timers/promises";
import type { Diagnostic, Type, UnionType } from "typescript/unstable/async";
import type { CompilerDiagnostic, EmittedFile, GlobalKind, Program } from "../compiler.ts";
import { kindOfType, type TypeFacts } from "../global-kind.ts";
import type { Project, Server } from "./server.ts";

const flatten = ({ text, messageChain = [] }: Diagnostic, indent = "\n  "): string =>
  [text, ...messageChain.map((cause) => flatten(cause, `${indent}  `))].join(indent);

export class NativeProgram implements Program {
  readonly files: readonly string[];
  readonly #server: Server;
  readonly #project: Project;
  readonly #emitWithoutApi: () => Promise<EmittedFile[]>;

  constructor(
    server: Server,
    project: Project,
    files: readonly string[],
    emitWithoutApi: () => Promise<EmittedFile[]>,
  ) {
    this.files = files;
    this.#server = server;
    this.#project = project;
    this.#emitWithoutApi = emitWithoutApi;
  }

  configDiagnostics(): Promise<CompilerDiagnostic[]> {
    const { program } = this.#project;
    return this.#plain(program.getConfigFileParsingDiagnostics(), program.getProgramDiagnostics());
  }

  syntaxDiagnostics(): Promise<CompilerDiagnostic[]> {
    return this.#plain(this.#project.program.getSyntacticDiagnostics());
  }

  async typeDiagnostics(): Promise<CompilerDiagnostic[]> {
    const { program } = this.#project;
    const semantic = await this.#plain(inOwnTurn(() => program.getSemanticDiagnostics()));
    // Asked second, because the server collects these as it checks.
    const global = (await this.#plain(program.getGlobalDiagnostics())).filter(
      ({ file }) => file === undefined,
    );
    return global.length > 0 ? global : semantic;
  }

  declarationDiagnostics(): Promise<CompilerDiagnostic[]> {
    return this.#plain(inOwnTurn(() => this.#project.program.getDeclarationDiagnostics()));
  }

  kindOfGlobal(name: string): Promise<GlobalKind> {
    return this.#server.ask(this.#kindOfGlobal(name));
  }

  async emit(): Promise<{ files: EmittedFile[]; diagnostics: CompilerDiagnostic[] }> {
    const { program } = this.#project;
    if (!program.emitToString) {
      const [files, diagnostics] = await Promise.all([this.#emitWithoutApi(), this.declarationDiagnostics()]);
      return { files, diagnostics };
    }
    const { outputFiles, diagnostics } = await this.#server.ask(program.emitToString());
    return {
      files: [...outputFiles].map(([path, { text }]) => ({ path, text })),
      diagnostics: await this.#plain(Promise.resolve(diagnostics as readonly Diagnostic[])),
    };
  }

  release(): Promise<void> {
    return this.#server.ask(this.#project.release());
  }

  async #kindOfGlobal(name: string): Promise<GlobalKind> {
    const { checker } = this.#project;
    const { SymbolFlags, TypeFlags } = this.#server.enums;
    const symbol = await checker.resolveName(name, SymbolFlags.Value);
    if (!symbol) return "undefined";
    const type = await checker.getTypeOfSymbol(symbol);
    if (!type) return "defined";
    const members = type.flags & TypeFlags.Union ? await (type as UnionType).getTypes() : [type];
    return kindOfType(await Promise.all(members.map((member) => this.#factsOf(member))), TypeFlags);
  }

  async #factsOf(type: Type): Promise<TypeFacts> {
    const { checker } = this.#project;
    const { SignatureKind } = this.#server.enums;
    const [calls, constructs, symbol] = await Promise.all([
      checker.getSignaturesOfType(type, SignatureKind.Call),
      checker.getSignaturesOfType(type, SignatureKind.Construct),
      type.getSymbol(),
    ]);
    return {
      flags: type.flags,
      callable: calls.length + constructs.length > 0 || symbol?.name === "Function",
    };
  }

  async #plain(...requests: Promise<readonly Diagnostic[]>[]): Promise<CompilerDiagnostic[]> {
    const diagnostics = (await this.#server.ask(Promise.all(requests)))
      .flat()
      .map((diagnostic): CompilerDiagnostic => ({
        code: diagnostic.code,
        severity: diagnostic.category === this.#server.enums.DiagnosticCategory.Error ? "error" : "warning",
        message: flatten(diagnostic),
        file: diagnostic.fileName || undefined,
        offset: Math.max(diagnostic.pos, 0),
      }));
    return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
  }
}

let lastTurn: Promise<unknown> = Promise.resolve();

/** From 7.1 the client batches the requests of one turn of the event loop, and a batch runs in sequence. */
async function inOwnTurn<Answer>(request: () => Promise<Answer>): Promise<Answer> {
  await (lastTurn = lastTurn.then(() => setImmediate()).then(() => setImmediate()));
  return request();
}
