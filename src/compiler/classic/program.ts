// Adapts a program of TypeScript 5 or 6 to the `Program` interface.
import type * as TS from "ts6";
import type { CompilerDiagnostic, EmittedFile, GlobalKind, Program } from "../compiler.ts";
import { javaScriptFileOf, withoutExtension } from "../../resolution/extensions.ts";
import { nodeEndingAt, PRINT_FLAGS } from "../call-types.ts";
import { kindOfType } from "../global-kind.ts";
import { classicShapes, typeNeededBy } from "../shapes/classic.ts";
import type { ShapeReader } from "../shapes/type-shape.ts";
import { classicApi } from "../types/classic-api.ts";
import { runSteps, type Steps } from "../types/steps.ts";
import { TypeReader } from "../types/type-reader.ts";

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

  typeDiagnostics(files?: readonly string[]): CompilerDiagnostic[] {
    const global = this.#program.getGlobalDiagnostics();
    if (global.length > 0) return this.#plain(global);
    return this.#plain(
      this.#sourcesOf(files).flatMap((source) => this.#program.getSemanticDiagnostics(source)),
    );
  }

  declarationDiagnostics(files?: readonly string[]): CompilerDiagnostic[] {
    const errors = this.#sourcesOf(files).flatMap((source) =>
      this.#program.getDeclarationDiagnostics(source),
    );
    return errors.map((error) => ({
      ...this.#plain([error])[0]!,
      ...(error.code === UNNAMED_REFERENCE && { typeName: typeNeededBy(this.#ts, this.#program, error) }),
    }));
  }

  shapeReader(): ShapeReader {
    return classicShapes(this.#ts, this.#program);
  }

  typesOfCalls(file: string, ends: readonly number[]): (string | undefined)[] {
    const checker = this.#program.getTypeChecker();
    const source = this.#program.getSourceFile(file)!;
    return ends.map((end) => {
      const call = nodeEndingAt<TS.Node>(source, this.#ts.SyntaxKind.CallExpression, end);
      const printed = call && checker.typeToString(checker.getTypeAtLocation(call), source, PRINT_FLAGS);
      // A module is printed as its path without an extension, which an ES module cannot import.
      return printed?.replace(/(?<=import\(")[^"]+/g, (stem) =>
        javaScriptFileOf(this.files.find((each) => withoutExtension(each) === stem) ?? stem),
      );
    });
  }

  readTypes<Result>(work: (reader: TypeReader) => Steps<Result>): Result {
    // This checker answers at once, so no step waits.
    return runSteps(work(new TypeReader(classicApi(this.#ts, this.#program)))) as Result;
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

  /** To the compiler, undefined means every file. */
  #sourcesOf(files: readonly string[] | undefined): (TS.SourceFile | undefined)[] {
    return files?.flatMap((file) => this.#program.getSourceFile(file) ?? []) ?? [undefined];
  }

  #plain(diagnostics: readonly TS.Diagnostic[]): CompilerDiagnostic[] {
    const ts = this.#ts;
    return ts
      .sortAndDeduplicateDiagnostics(diagnostics)
      .map(({ code, category, messageText, file, start = 0, length = 0 }) => ({
        code,
        severity: category === ts.DiagnosticCategory.Error ? "error" : "warning",
        message: ts.flattenDiagnosticMessageText(messageText, "\n"),
        file: file?.fileName,
        offset: start,
        end: start + length,
      }));
  }
}
