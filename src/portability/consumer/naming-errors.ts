// Reads the compiler's ways of saying that it cannot write a type into a declaration file.
import type { CompilerDiagnostic } from "../../compiler/compiler.ts";

export const isNamingCode = (code: number): boolean =>
  [2527, 2742, 2883, 5088, 7056].includes(code) || (code >= 4000 && code < 4200);

export interface NamingError {
  /** The export whose type it is. */
  exported: string | undefined;
  /** Undefined if the compiler does not say. */
  typeName: string | undefined;
  /** The path or specifier of the module that has the type. */
  module: string | undefined;
  /** That module does not export the type. Otherwise it is the module that is out of reach. */
  isPrivate: boolean;
}

export function readNamingError({
  message,
  typeName,
}: Pick<CompilerDiagnostic, "message" | "typeName">): NamingError {
  const unreachable =
    /^The inferred type of '(.*?)' cannot be named without a reference to (?:'(.*?)' from )?'(.*?)'\./.exec(
      message,
    );
  const hidden =
    /^(?:.*?'(.*?)')??.*? has or is using (?:private )?name '(.*?)'(?: from (?:external|private) module ['"]+(.*?)['"]+)?/.exec(
      message,
    );
  const [, exported, name, module] = unreachable ?? hidden ?? [];
  const key = /property '\[(.*?)\]' cannot be serialized/.exec(message)?.[1];
  return { exported, typeName: name ?? typeName ?? key, module, isPrivate: !unreachable };
}
