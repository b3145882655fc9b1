// Reads the symbols, and `import.meta.env`, that come from the bundler's own settings.
import type { Define } from "../config/options.ts";

export function modeSymbols(mode: string | undefined, nodeEnv: string | undefined = mode): Define {
  if (nodeEnv === undefined) return {};
  const isProduction = nodeEnv === "production";
  return { MODE: mode ?? nodeEnv, NODE_ENV: nodeEnv, DEV: !isProduction, PROD: isProduction };
}

function valueOfCode(code: unknown): unknown {
  if (typeof code !== "string")
    return typeof code === "object" || typeof code === "function" ? undefined : code;
  try {
    return JSON.parse(code.replace(/^'([^"'\\]*)'$/, '"$1"'));
  } catch {
    // An expression, whose value only the running program knows.
    return undefined;
  }
}

export interface Replacements {
  nodeEnv: string | undefined;
  importMetaEnv: Record<string, unknown>;
}

/** Reads a bundler's `define` option, whose values are code. */
export function readReplacements(define: Readonly<Record<string, unknown>> = {}): Replacements {
  const whole = define["import.meta.env"];
  const nested = typeof whole === "object" && whole ? Object.entries(whole) : [];
  const dotted = Object.entries(define).flatMap(([key, code]): [string, unknown][] =>
    key.startsWith("import.meta.env.") ? [[key.slice("import.meta.env.".length), code]] : [],
  );
  const fields = Object.fromEntries([...nested, ...dotted].map(([name, code]) => [name, valueOfCode(code)]));
  const nodeEnv = valueOfCode(define["process.env.NODE_ENV"]);
  return {
    nodeEnv: typeof nodeEnv === "string" ? nodeEnv : undefined,
    importMetaEnv: { ...(valueOfCode(whole) as object), ...fields },
  };
}
