// Gives build-time code the decorator metadata that the bundle has, which esbuild cannot write.
import type { TsconfigResult } from "oxc-resolver";
import { relativePath } from "../source/paths.ts";
import { parse } from "../source/syntax.ts";
import { someNode } from "./analysis/callees.ts";
import type { ScriptFacts } from "./analysis/helper.ts";
import type { BuildContext } from "./context.ts";

export async function withDecoratorMetadata(
  text: string,
  { file, dialect }: ScriptFacts,
  tsconfig: TsconfigResult | undefined,
  { host, root }: BuildContext,
): Promise<string> {
  const { emitDecoratorMetadata, experimentalDecorators } = tsconfig?.tsconfig.compilerOptions ?? {};
  if (!emitDecoratorMetadata || !experimentalDecorators || host.decoratorMetadata === "ignored") return text;
  if (!dialect.startsWith("ts") || !text.includes("@")) return text;
  if (!someNode(parse(text, dialect).program, ({ type }) => type === "Decorator")) return text;
  if (host.decoratorMetadata) return host.decoratorMetadata(text, file, dialect);
  // Without `Reflect.metadata`, the bundle's metadata goes nowhere either.
  const message = `${relativePath(root, file)} has decorators, and with this bundler build-time code cannot see their metadata. Keep that class out of what the call imports.`;
  return `${text}\nif (typeof Reflect.metadata === "function") throw new Error(${JSON.stringify(message)});`;
}
