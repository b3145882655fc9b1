// The places where the search for types that cannot be named takes samples, and the note that says so.

export const SAMPLES = {
  /** A generic class or interface is followed for this many of its instances. */
  instances: 2,
  /** A type is followed for this many of the entry points that share a program, in which they all name the same types. */
  entries: 3,
  /** This many promises and collections in a row are opened. */
  nesting: 3,
};

export type SampleBound = keyof typeof SAMPLES;

const WORDING: [SampleBound, string][] = [
  ["instances", `${SAMPLES.instances} instances of a generic type`],
  ["entries", `a type through ${SAMPLES.entries} entry points`],
  ["nesting", `${SAMPLES.nesting} levels of promises and collections`],
];

const OPENING = "missing-reexport followed";

/** Most large packages get this note, and their authors can do nothing about it. */
export const isSamplingNote = (note: string): boolean => note.startsWith(OPENING);

export function samplingNotes(reached: ReadonlySet<SampleBound>): string[] {
  const parts = WORDING.filter(([bound]) => reached.has(bound)).map(([, text]) => `only ${text}`);
  return parts.length > 0 ? [`${OPENING} ${parts.join(", and ")}.`] : [];
}
