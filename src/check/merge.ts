// Merges the diagnostics that several profiles have into one, which names those profiles.
import { placeOf, sortDiagnostics, type Diagnostic } from "../source/diagnostic.ts";
import type { Build } from "./build.ts";

export type ProfileDiagnostic = Diagnostic & { profiles: string[] };

export const profilesOf = (builds: readonly Build[]): string[] => [
  ...new Set(builds.map(({ settings }) => settings.profileName)),
];

export const isFromCompiler = ({ rule }: Diagnostic): boolean => /^TS\d+$/.test(rule);

/** Profiles word one problem differently: only the one that has `window` suggests it for `windwo`. */
const isRewording = (a: ProfileDiagnostic, b: ProfileDiagnostic): boolean =>
  (a.rule === b.rule || (isFromCompiler(a) && isFromCompiler(b))) &&
  a.severity === b.severity &&
  !a.profiles.some((profile) => b.profiles.includes(profile));

function mergeAtOnePlace(diagnostics: readonly ProfileDiagnostic[]): ProfileDiagnostic[] {
  const alike: ProfileDiagnostic[] = [];
  for (const diagnostic of diagnostics) {
    const same = alike.find(
      ({ rule, message }) => rule === diagnostic.rule && message === diagnostic.message,
    );
    if (same) same.profiles = [...new Set([...same.profiles, ...diagnostic.profiles])];
    else alike.push({ ...diagnostic });
  }
  const distinct: ProfileDiagnostic[] = [];
  for (const diagnostic of alike) {
    const earlier = distinct.find((each) => isRewording(each, diagnostic));
    if (!earlier) {
      distinct.push(diagnostic);
      continue;
    }
    const wording = `In ${diagnostic.profiles.join(", ")} it reads: ${diagnostic.rule}: ${diagnostic.message}`;
    earlier.help = [...new Set([earlier.help, diagnostic.help, wording])].filter(Boolean).join("\n");
    earlier.profiles = [...earlier.profiles, ...diagnostic.profiles];
  }
  return distinct;
}

/** Each diagnostic's profiles come in the order of `profiles`. */
export function mergeProfiles(
  diagnostics: readonly ProfileDiagnostic[],
  profiles: readonly string[],
): Diagnostic[] {
  const places = new Map<string, ProfileDiagnostic[]>();
  for (const diagnostic of diagnostics) {
    const place = placeOf(diagnostic);
    places.set(place, [...(places.get(place) ?? []), diagnostic]);
  }
  const merged = [...places.values()].flatMap(mergeAtOnePlace);
  return sortDiagnostics(
    merged.map(({ profiles: own, ...rest }) => ({
      ...rest,
      profiles: profiles.filter((name) => own.includes(name)),
    })),
  );
}
