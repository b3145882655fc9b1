// Tests a compiler's version against the ranges in `typesVersions` and in `types@RANGE` conditions.
import { createRequire } from "node:module";
import type Satisfies from "semver/functions/satisfies.js";

/** Few packages have such ranges, so the library is loaded late. As in the compiler, a prerelease counts. */
export const satisfiesRange = (version: string, range: string): boolean =>
  (createRequire(import.meta.url)("semver/functions/satisfies") as typeof Satisfies)(version, range, {
    includePrerelease: true,
  });
