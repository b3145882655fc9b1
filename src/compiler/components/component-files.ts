// The files that stand in for components in one program, and the way back from them.
// An import of "./A.vue" finds "A.d.vue.ts", which passes on the exports of "A.vue.typefold.ts".
import path from "node:path";
import { typedFilesFor } from "../../resolution/extensions.ts";
import { remembered } from "../../source/remembered.ts";
import { isFile, readText } from "../../source/text-file.ts";
import type { CompilerDiagnostic, Program, ProgramRequest } from "../compiler.ts";
import { override } from "../override.ts";
import { componentLanguageOf } from "../sources.ts";
import type { GeneratedScript, ScriptGenerator } from "./generator.ts";

const STUB = /\.d(\.(?:vue|svelte))\.ts$/;
const SCRIPT = /(?<=\.(?:vue|svelte))\.typefold\.[jt]sx?$/;
const NOT_LISTED = 6307;

const stubOf = (component: string): string => typedFilesFor(component)[0]!;

export class ComponentFiles {
  readonly #request: ProgramRequest;
  readonly #generators: ReadonlyMap<string, ScriptGenerator>;

  /** `generators` are by language. */
  constructor(request: ProgramRequest, generators: ReadonlyMap<string, ScriptGenerator>) {
    this.#request = request;
    this.#generators = generators;
  }

  get request(): ProgramRequest {
    const { options, rootFiles, overlay, added } = this.#request;
    return {
      ...this.#request,
      options: { ...options, allowArbitraryExtensions: true },
      rootFiles: rootFiles.flatMap((file) =>
        this.#scriptOf(file) ? [this.#pathOf(file), stubOf(file)] : file,
      ),
      overlay: (file) => this.#textOf(file) ?? this.#helperText(file) ?? overlay(file),
      added: {
        hasFile: (file) => this.#componentOf(file) !== undefined || (added?.hasFile(file) ?? false),
        hasFolder: (dir) => added?.hasFolder(dir) ?? false,
      },
    };
  }

  /** `program` as if it held the components themselves. */
  adapt(program: Program): Program {
    const files = [...new Set(program.files.map((file) => this.#componentOf(file) ?? file))];
    const inProgram = (some: readonly string[] | undefined): string[] | undefined =>
      some?.map((file) => (this.#scriptOf(file) ? this.#pathOf(file) : file));
    const syntaxErrors = files.flatMap((file) =>
      (this.#scriptOf(file)?.syntaxErrors ?? []).map((error): CompilerDiagnostic => ({
        ...error,
        file,
        code: 0,
        rule: "syntax",
        severity: "error",
      })),
    );
    return override(program, {
      files,
      configDiagnostics: async () => this.#mapBack(await program.configDiagnostics()),
      syntaxDiagnostics: async () => [...syntaxErrors, ...this.#mapBack(await program.syntaxDiagnostics())],
      typeDiagnostics: async (some) => this.#mapBack(await program.typeDiagnostics(inProgram(some))),
      declarationDiagnostics: async (some) =>
        this.#mapBack(await program.declarationDiagnostics(inProgram(some))),
      typesOfCalls: (file, ends) =>
        this.#scriptOf(file)
          ? program.typesOfCalls(this.#pathOf(file), this.#endsOfCalls(file, ends))
          : program.typesOfCalls(file, ends),
      emit: async () => {
        const emitted = await program.emit();
        return {
          files: emitted.files.map((file) => ({
            ...file,
            path: file.path.replace(/\.typefold(?=\.d\.ts$)/, ""),
          })),
          diagnostics: emitted.diagnostics,
        };
      },
    });
  }

  /** Where a component's calls end in its script, or -1. The tools map only the other way. */
  #endsOfCalls(component: string, ends: readonly number[]): number[] {
    const { text, offsetOf } = this.#scriptOf(component)!;
    // Generated code after a call may map to the same place, so the first wins.
    const inScript = new Map<number | undefined, number>();
    for (const { index: offset } of [...text.matchAll(/\)/g)].reverse())
      inScript.set(
        offsetOf({ code: 0, severity: "error", message: "", file: component, offset, end: offset + 1 }),
        offset + 1,
      );
    return ends.map((end) => inScript.get(end - 1) ?? -1);
  }

  #mapBack(diagnostics: readonly CompilerDiagnostic[]): CompilerDiagnostic[] {
    return diagnostics.flatMap((diagnostic) => {
      const { file, code, message } = diagnostic;
      // A composite project cannot list what exists only here.
      if (code === NOT_LISTED && /\.typefold\.[jt]sx?'|\.d\.(?:vue|svelte)\.ts'/.test(message)) return [];
      if (file === undefined) return diagnostic;
      const component = this.#componentOf(file);
      if (component === undefined) return this.#helperText(file) === undefined ? diagnostic : [];
      const offset = SCRIPT.test(file) ? this.#scriptOf(component)!.offsetOf(diagnostic) : undefined;
      if (offset === undefined) return [];
      return {
        ...diagnostic,
        file: component,
        offset,
        end: undefined,
        message: message.replaceAll(/(?<=\.(?:vue|svelte))\.typefold/g, ""),
      };
    });
  }

  /** Undefined for any other file, and for a component that comes with its declarations. */
  readonly #scriptOf = remembered((file: string): GeneratedScript | undefined => {
    const generator = this.#generators.get(componentLanguageOf(file) ?? "");
    if (!generator || !isFile(file) || [stubOf(file), `${file}.d.ts`].some(isFile)) return undefined;
    const { tsconfig, overlay } = this.#request;
    const script = generator.generate(file, overlay(file) ?? readText(file), tsconfig.path);
    if (script.extension.startsWith(".ts") || (tsconfig.options.allowJs ?? tsconfig.options.checkJs))
      return script;
    // The project does not check JavaScript, yet its TypeScript must be able to import the component.
    return { ...script, extension: script.extension.replace("j", "t"), offsetOf: () => undefined };
  });

  #pathOf(component: string): string {
    return `${component}.typefold${this.#scriptOf(component)!.extension}`;
  }

  /** The component that a file stands in for. */
  #componentOf(file: string): string | undefined {
    const component = file.replace(STUB, "$1").replace(SCRIPT, "");
    if (component === file || !this.#scriptOf(component)) return undefined;
    return STUB.test(file) || file === this.#pathOf(component) ? component : undefined;
  }

  #textOf(file: string): string | undefined {
    const component = this.#componentOf(file);
    if (component === undefined) return undefined;
    const { text, helpers, extension } = this.#scriptOf(component)!;
    if (SCRIPT.test(file))
      return text + (this.#request.afterScript?.(component, extension.startsWith(".ts")) ?? "");
    const script = JSON.stringify(`./${path.basename(component)}.typefold.js`);
    const references = helpers.map((helper) => `/// <reference path=${JSON.stringify(helper)} />\n`);
    return `${references.join("")}export * from ${script};\nexport { default } from ${script};\n`;
  }

  #helperText(file: string): string | undefined {
    return [...this.#generators.values()]
      .map((each) => each.helperText?.(file))
      .find((text) => text !== undefined);
  }
}
