// Makes any compiler read Vue and Svelte components, through the project's own language tools.
import path from "node:path";
import { coveredFiles } from "../../resolution/included-files.ts";
import { remembered } from "../../source/remembered.ts";
import type { Compiler, Program, ProgramRequest, SkippedComponents, Tsconfig } from "../compiler.ts";
import type { Installation } from "../installation.ts";
import { override } from "../override.ts";
import { componentLanguageOf } from "../sources.ts";
import { ComponentFiles } from "./component-files.ts";
import type { GeneratedScript, ScriptGenerator, ToolFinder } from "./generator.ts";

const TOOLS: Record<string, () => Promise<ToolFinder>> = {
  vue: async () => (await import("./vue.ts")).findVueTools,
  svelte: async () => (await import("./svelte.ts")).findSvelteTools,
};

/** Generates once for all the profiles in which a component folds to the same text. */
function sharing(generator: ScriptGenerator): ScriptGenerator {
  const latest = new Map<string, { text: string; script: GeneratedScript }>();
  return {
    ...generator,
    ...(generator.helperText && { helperText: remembered(generator.helperText) }),
    generate(file, text, tsconfig) {
      const key = `${tsconfig}\0${file}`;
      // Vue counts the errors that such a comment has hidden, and each program needs its own count.
      if (latest.get(key)?.text !== text || text.includes("@vue-expect-error"))
        latest.set(key, { text, script: generator.generate(file, text, tsconfig) });
      return latest.get(key)!.script;
    },
  };
}

/** Runs `work` with a compiler whose tsconfigs list components, and whose programs check them. */
export async function withComponents<Result>(
  compiler: Compiler,
  installation: Installation,
  work: (compiler: Compiler) => Promise<Result>,
): Promise<Result> {
  const generators = new Map<string, ScriptGenerator>();

  async function readTsconfig(file: string): Promise<Tsconfig> {
    const tsconfig = await compiler.readTsconfig(file);
    const { included, nearby } = coveredFiles(file, (name) => componentLanguageOf(name) !== undefined);
    const fileNames = [...tsconfig.fileNames];
    const skippedComponents: SkippedComponents[] = [];
    for (const [language, finder] of Object.entries(TOOLS)) {
      const isOfLanguage = (each: string): boolean => componentLanguageOf(each) === language;
      const files = nearby.filter(isOfLanguage);
      // The compiler lists them itself where a content mapper reads them.
      if (files.length === 0 || tsconfig.fileNames.some(isOfLanguage)) continue;
      if (!generators.has(language)) {
        const tools = (await finder())(path.dirname(file), installation);
        if ("load" in tools) generators.set(language, sharing(await tools.load()));
        else skippedComponents.push({ files, reason: tools.missing });
      }
      if (generators.has(language)) fileNames.push(...included.filter(isOfLanguage));
    }
    return { ...tsconfig, fileNames, skippedComponents };
  }

  async function open(request: ProgramRequest): Promise<Program> {
    if (generators.size === 0) return compiler.open(request);
    const files = new ComponentFiles(request, generators);
    return files.adapt(await compiler.open(files.request));
  }

  try {
    return await work(override(compiler, { readTsconfig, open }));
  } finally {
    for (const generator of generators.values()) generator.close?.();
  }
}
