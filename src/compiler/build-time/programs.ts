// Describes the Node program in which build-time code is checked.
import path from "node:path";
import { findPackage } from "../../resolution/find-package.ts";
import type { ProgramRequest } from "../compiler.ts";
import { HOST_LIBS, hostOfLib, libOfFile, loadsHostLib, loadsTypes, RUNTIME_TYPES } from "../environments.ts";

/** These only gather other libs, the DOM among them. */
const DEFAULT_LIB = /^es6$|\.full$/;

/**
 * `request` with Node in place of its environment, and the same language. `loaded` is what its own program
 * holds. Undefined where that would change nothing.
 */
export function nodeRequest(request: ProgramRequest, loaded: readonly string[]): ProgramRequest | undefined {
  const { tsconfig, options } = request;
  const hasNode = loadsTypes(loaded, "node");
  const addsNode = !hasNode && findPackage("@types/node", path.dirname(tsconfig.path)) !== undefined;
  const stated = (options["types"] as string[] | undefined) ?? tsconfig.options.types;
  const isOtherRuntime = (name: string): boolean => name !== "node" && RUNTIME_TYPES.includes(name);
  const hasHost = HOST_LIBS.some((host) => loadsHostLib(loaded, host)) || stated?.some(isOtherRuntime);
  if (!addsNode && !hasHost) return undefined;
  const lib = loaded
    .flatMap((file) => libOfFile(file) ?? [])
    .filter((name) => !hostOfLib(name) && !DEFAULT_LIB.test(name));
  const types = [
    ...(stated ?? []).filter((name) => !isOtherRuntime(name)),
    ...(hasNode || addsNode ? ["node"] : []),
  ];
  return {
    ...request,
    options: {
      ...options,
      // Without Node's types, a worker's are the nearest: they have `console`, `URL` and `fetch`, and no `document`.
      lib: hasNode || addsNode ? lib : [...lib, "webworker"],
      // Without `types`, TypeScript 5 loads every installed package of types.
      ...((stated || addsNode) && { types }),
      // The build-time resolver is Node's, whatever the profile's conditions are.
      customConditions: tsconfig.options.customConditions ?? null,
    },
  };
}
