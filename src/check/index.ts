// The public `checkProject` function, which validates its options and loads the checker late.
import type { Define } from "../config/options.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject } from "../source/json.ts";
import { suggest } from "../source/nearest.ts";

export interface CheckOptions {
  /** The project's folder, or its tsconfig file. The default is the working folder. */
  dir?: string | undefined;
  /** The one profile to report on. The default is all of them. */
  profile?: string | undefined;
  /** Symbols that win over the configuration's. */
  define?: Define | undefined;
  /** The configuration file, where it is not the project's own. */
  config?: string | undefined;
  /** Writes the import rules' fixes to the files, and reports what is left. */
  fix?: boolean | undefined;
  /** Lets TypeScript 7.1 run the programs that the tsconfig's `contentMappers` name. */
  runExternalCode?: boolean | undefined;
}

export interface CheckResult {
  diagnostics: Diagnostic[];
}

const TYPES: Record<keyof CheckOptions, string> = {
  dir: "string",
  profile: "string",
  define: "object",
  config: "string",
  fix: "boolean",
  runExternalCode: "boolean",
};

function validate(options: unknown): void {
  if (!isPlainObject(options)) throw new TypefoldError('Call it as checkProject({ dir: "." }).');
  for (const [key, value] of Object.entries(options)) {
    const type = Object.hasOwn(TYPES, key) ? TYPES[key as keyof CheckOptions] : undefined;
    if (!type)
      throw new TypefoldError(`checkProject has no option "${key}". ${suggest(key, Object.keys(TYPES))}`);
    if (value !== undefined && typeof value !== type)
      throw new TypefoldError(`checkProject's "${key}" must be of type ${type}.`);
  }
}

/** Type-checks every profile with the project's own compiler. Rejects where the command would exit with 2. */
export async function checkProject(options: CheckOptions = {}): Promise<CheckResult> {
  validate(options);
  const { planCheck, runCheck } = await import("./run.ts");
  const run = options.fix ? (await import("./fix.ts")).checkAndFix : runCheck;
  const { diagnostics } = await run(planCheck(options));
  return { diagnostics };
}
