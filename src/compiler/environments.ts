// Tells which run-time environments a program's files declare.
import path from "node:path";

/** The `lib`s that describe a host and not the language. Each also stands for its parts, such as "dom.iterable". */
export const HOST_LIBS = ["dom", "webworker", "scripthost"];

/** The `types` that describe a whole runtime. */
export const RUNTIME_TYPES = ["node", "bun", "bun-types", "deno", "@cloudflare/workers-types"];

export const hostOfLib = (lib: string): string | undefined =>
  HOST_LIBS.find((host) => lib.toLowerCase().split(".")[0] === host);

/** "lib.es2022.d.ts" gives "es2022". Undefined for a file that is not one of the compiler's own. */
export function libOfFile(file: string): string | undefined {
  const lib = /^lib\.((?:es|dom|webworker|scripthost|decorators)[\w.]*)\.d\.ts$/.exec(
    path.basename(file),
  )?.[1];
  // A package such as @typescript/lib-dom replaces a lib.
  return lib ?? /\/node_modules\/@typescript\/lib-(\w+)\//.exec(file)?.[1];
}

export const loadsHostLib = (files: readonly string[], host: string): boolean =>
  files.some((file) => hostOfLib(libOfFile(file) ?? "") === host);

export const loadsTypes = (files: readonly string[], name: string): boolean =>
  files.some(
    (file) => file.includes(`/node_modules/@types/${name}/`) || file.includes(`/node_modules/${name}/`),
  );
