// Adapts a program of TypeScript 5 or 6 to the `Program` interface.
import type * as TS from "ts6";
import type { CompilerDiagnostic, EmittedFile, GlobalKind, Program } from "../compiler.ts";
import { kindOfType } from "../global-kind.ts";
import { classicShapes, typeNeededBy } from "../shapes/classic.ts";
import type { ShapeReader } from "../shapes/type-shape.ts";

const UNNAMED_REFERENCE = 2742;

export class ClassicProgram implements Program {
  readonly files: readonly string[];
  readonly #ts: typeof TS;
  readonly #program: TS.Program;

  constructor(ts: typeof TS, program: TS.Program) {
    this.#ts = ts;
    this.#program = program;
    this.files = program.getSourceFiles().map((source) => source.fileName);
  }

  configDiagnostics(): CompilerDiagnostic[] {
    const program = this.#program;
    return this.#plain([...program.getConfigFileParsingDiagnostics(), ...program.getOptionsDiagnostics()]);
  }

  syntaxDiagnostics(): CompilerDiagnostic[] {
    return this.#plain(this.#program.getSyntacticDiagnostics());
  }

  typeDiagnostics(): CompilerDiagnostic[] {
    const global = this.#program.getGlobalDiagnostics();
    return this.#plain(global.length > 0 ? global : this.#program.getSemanticDiagnostics());
  }

  declarationDiagnostics(): CompilerDiagnostic[] {
    return this.#program.getDeclarationDiagnostics().map((error) => ({
      ...this.#plain([error])[0]!,
      ...(error.code === UNNAMED_REFERENCE && { typeName: typeNeededBy(this.#ts, this.#program, error) }),
    }));
  }

  shapeReader(): ShapeReader {
    return classicShapes(this.#ts, this.#program);
  }

  kindOfGlobal(name: string): GlobalKind {
    const checker = this.#program.getTypeChecker();
    const symbol = checker.resolveName(name, undefined, this.#ts.SymbolFlags.Value, false);
    if (!symbol) return "undefined";
    const type = checker.getTypeOfSymbol(symbol);
    const members = (type.isUnion() ? type.types : [type]).map((member) => ({
      flags: member.flags,
      name: member.getSymbol()?.name,
      signatures: member.getCallSignatures().length + member.getConstructSignatures().length,
    }));
    return kindOfType(members, this.#ts.TypeFlags);
  }

  emit(): { files: EmittedFile[]; diagnostics: CompilerDiagnostic[] } {
    const files: EmittedFile[] = [];
    const { diagnostics } = this.#program.emit(
      undefined,
      (path, text) => files.push({ path, text }),
      undefined,
      true,
    );
    return { files, diagnostics: this.#plain(diagnostics) };
  }

  release(): void {}

  #plain(diagnostics: readonly TS.Diagnostic[]): CompilerDiagnostic[] {
    const ts = this.#ts;
    return ts
      .sortAndDeduplicateDiagnostics(diagnostics)
      .map(({ code, category, messageText, file, start }) => ({
        code,
        severity: category === ts.DiagnosticCategory.Error ? "error" : "warning",
        message: ts.flattenDiagnosticMessageText(messageText, "\n"),
        file: file?.fileName,
        offset: start ?? 0,
      }));
  }
}
