// Adapts a project of a TypeScript 7 server to the `Program` interface.
import type { CompilerDiagnostic, EmittedFile, Program } from "../compiler.ts";
import type { Diagnostic, DiagnosticsMethod, Project } from "./session.ts";

const ERROR_CATEGORY: number = 1;

const flatten = ({ text, messageChain = [] }: Diagnostic, indent = "\n  "): string =>
  [text, ...messageChain.map((cause) => flatten(cause, `${indent}  `))].join(indent);

function plain(diagnostics: readonly Diagnostic[]): CompilerDiagnostic[] {
  const all = diagnostics.map((diagnostic): CompilerDiagnostic => ({
    code: diagnostic.code,
    severity: diagnostic.category === ERROR_CATEGORY ? "error" : "warning",
    message: flatten(diagnostic),
    file: diagnostic.fileName || undefined,
    offset: Math.max(diagnostic.pos, 0),
  }));
  return [...new Map(all.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

export function nativeProgram(project: Project, emitWithoutApi: () => Promise<EmittedFile[]>): Program {
  const collect = async (...methods: DiagnosticsMethod[]): Promise<CompilerDiagnostic[]> =>
    plain((await Promise.all(methods.map(project.diagnostics))).flat());
  return {
    files: project.files,
    configDiagnostics: () => collect("getConfigFileParsingDiagnostics", "getProgramDiagnostics"),
    syntaxDiagnostics: () => collect("getSyntacticDiagnostics"),
    async typeDiagnostics() {
      const semantic = await collect("getSemanticDiagnostics");
      // Asked second, because the server collects these as it checks.
      const global = (await collect("getGlobalDiagnostics")).filter(({ file }) => file === undefined);
      return global.length > 0 ? global : semantic;
    },
    declarationDiagnostics: () => collect("getDeclarationDiagnostics"),
    kindOfGlobal: project.kindOfGlobal,
    shapeReader: project.shapeReader,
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
