// Adapts a project of a TypeScript 7 server to the `Program` interface.
import type { CompilerDiagnostic, EmittedFile, Program, ProgramRequest } from "../compiler.ts";
import type { Diagnostic, DiagnosticsMethod, Project } from "./session.ts";

const ERROR_CATEGORY: number = 1;
const CONFIG_METHODS = ["getConfigFileParsingDiagnostics", "getProgramDiagnostics"] as const;

const flatten = ({ text, messageChain = [] }: Diagnostic, indent = "\n  "): string =>
  [text, ...messageChain.map((cause) => flatten(cause, `${indent}  `))].join(indent);

function plain(diagnostics: readonly Diagnostic[]): CompilerDiagnostic[] {
  const all = diagnostics.map((diagnostic): CompilerDiagnostic => ({
    code: diagnostic.code,
    severity: diagnostic.category === ERROR_CATEGORY ? "error" : "warning",
    message: flatten(diagnostic),
    file: diagnostic.fileName || undefined,
    offset: Math.max(diagnostic.pos, 0),
    end: Math.max(diagnostic.end, 0),
    // A content mapper numbers its errors by itself.
    ...("source" in diagnostic && diagnostic.source
      ? { rule: `${diagnostic.source}${diagnostic.code}` }
      : {}),
  }));
  return [...new Map(all.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

export function nativeProgram(
  project: Project,
  { skipsGlobalErrors }: ProgramRequest,
  emitWithoutApi: () => Promise<EmittedFile[]>,
): Program {
  const collect = async (
    method: DiagnosticsMethod,
    files?: readonly string[],
  ): Promise<CompilerDiagnostic[]> =>
    files?.length === 0 ? [] : plain(await project.diagnostics(method, files));
  return {
    files: project.files,
    configDiagnostics: async () =>
      plain((await Promise.all(CONFIG_METHODS.map((method) => project.diagnostics(method)))).flat()),
    syntaxDiagnostics: () => collect("getSyntacticDiagnostics"),
    async typeDiagnostics(files) {
      const semantic = await collect("getSemanticDiagnostics", files);
      if (skipsGlobalErrors) return semantic;
      // Asked second, because the server collects these as it checks.
      const global = (await collect("getGlobalDiagnostics")).filter(({ file }) => file === undefined);
      return global.length > 0 ? global : semantic;
    },
    declarationDiagnostics: (files) => collect("getDeclarationDiagnostics", files),
    typesOfCalls: project.typesOfCalls,
    kindOfGlobal: project.kindOfGlobal,
    shapeReader: project.shapeReader,
    readTypes: project.readTypes,
    async emit() {
      const emitted = await project.emit?.();
      if (emitted) return { files: emitted.files, diagnostics: plain(emitted.diagnostics) };
      const [files, diagnostics] = await Promise.all([
        emitWithoutApi(),
        collect("getDeclarationDiagnostics"),
      ]);
      return { files, diagnostics };
    },
    release: project.release,
  };
}
