// Describes the combined program: one profile's code, checked with the `lib` and `types` of every profile.
// An error that goes away there comes from how the environments are declared, and not from the code.
import path from "node:path";
import { hostOfLib } from "./environments.ts";
import { profileOptions } from "./profile-request.ts";
import type { Settings } from "../config/settings.ts";
import { readTsconfigOrNone } from "../resolution/tsconfig.ts";
import { remembered } from "../source/remembered.ts";

/** What the compiler loads beside the language's own library where no `lib` is set. */
const DEFAULT_LIBS = ["dom", "dom.iterable"];

/** Undefined if the other profiles have nothing to add. */
export function combinedSettings(
  settings: Settings,
  profiles: readonly Settings[],
  tsconfig: string,
): Settings | undefined {
  if (profiles.every(({ profile }) => !profile.lib && !profile.types)) return undefined;
  const written = readTsconfigOrNone(tsconfig).config.compilerOptions ?? {};
  const optionsOf = remembered((each: Settings) => ({
    ...written,
    ...profileOptions(each, path.dirname(tsconfig)),
  }));
  const { lib, types = [] } = optionsOf(settings);
  const missing = (own: readonly string[], all: readonly string[]): string[] =>
    [...new Set(all)].filter((name) => !own.some((each) => each.toLowerCase() === name.toLowerCase()));
  // A newer language version is not borrowed: its overloads would excuse calls that fail on the older one.
  const libs = lib
    ? missing(lib, profiles.flatMap((each) => optionsOf(each).lib ?? DEFAULT_LIBS).filter(hostOfLib))
    : [];
  const packages = missing(
    types,
    profiles.flatMap((each) => optionsOf(each).types ?? []),
  );
  if (libs.length + packages.length === 0) return undefined;
  const added = {
    ...(lib && { lib: [...lib, ...libs] }),
    ...(packages.length > 0 && { types: [...types, ...packages] }),
  };
  return { ...settings, profile: { ...settings.profile, ...added } };
}
