// Compares diagnostics with a baseline of accepted ones, so that only new ones fail.
import path from "node:path";
import { ruleNames } from "../config/rules.ts";
import { placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { isFile, readText } from "../source/text-file.ts";
import {
  BASELINE_NAME,
  readBaseline,
  writeBaseline,
  type BaselineEntry,
  type BaselineSection,
} from "./baseline-file.ts";

export interface BaselineRequest {
  /** The folder of the baseline file. */
  dir: string;
  /** The command's part of the file. */
  section: string;
  /** The folder that the diagnostics' files are relative to. */
  root: string;
  /** Records the diagnostics first. */
  update?: boolean | undefined;
  /** Whether this run looked for a rule's diagnostics in a profile. Other entries are left alone. The default is all. */
  covers?(rule: string, profile: string | undefined): boolean;
}

export interface BaselineOutcome<Each extends Diagnostic> {
  fresh: Each[];
  /** Sentences for the user. */
  notes: string[];
}

/** One diagnostic in one profile. */
interface Occurrence extends Pick<BaselineEntry, "rule" | "message" | "source"> {
  file: string;
  profile: string | undefined;
}

const SOURCE_LENGTH = 100;

/** Without what differs between machines, or changes when lines move. */
function stableMessage(message: string, root: string): string {
  const [first = ""] = message.split("\n");
  return first
    .replaceAll(toPosix(root), ".")
    .replace(/(?<=\.\w+):\d+(?::\d+)?|(?<=\bline) \d+/g, "")
    .replace(/ Did you mean .*$/, "");
}

const keyOf = ({ file, rule, message, profile, source }: Occurrence, withSource: boolean): string =>
  JSON.stringify([file, rule, message, profile, withSource && source]);

function groupBy<Item>(items: Iterable<Item>, key: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(key(item))?.push(item)) groups.set(key(item), [item]);
  return groups;
}

const occurrencesIn = (section: BaselineSection): Occurrence[] =>
  [...section].flatMap(([file, entries]) =>
    entries.flatMap(({ rule, message, source, profiles, count = 1 }) =>
      (profiles ?? [undefined]).flatMap((profile) =>
        Array.from({ length: count }, () => ({ file, rule, message, source, profile })),
      ),
    ),
  );

/** Profiles that have a diagnostic equally often share an entry. */
function sectionOf(occurrences: readonly Occurrence[]): BaselineSection {
  const section: BaselineSection = new Map();
  const repeats = groupBy(occurrences, (each) => keyOf(each, true)).values();
  for (const alike of groupBy(repeats, (each) =>
    keyOf({ ...each[0]!, profile: `${each.length}` }, true),
  ).values()) {
    const { file, rule, message, source } = alike[0]![0]!;
    const [profiles, count] = [alike.flatMap(([first]) => first!.profile ?? []).sort(), alike[0]!.length];
    const entry = {
      rule,
      message,
      source,
      ...(profiles.length > 0 && { profiles }),
      ...(count > 1 && { count }),
    };
    if (!section.get(file)?.push(entry)) section.set(file, [entry]);
  }
  return section;
}

/** Pairs each found occurrence with an accepted one: first those whose line is the same, then the others. */
function unmatched(
  found: readonly Occurrence[],
  accepted: readonly Occurrence[],
): [fresh: Occurrence[], unneeded: Occurrence[]] {
  let [fresh, unneeded] = [[...found], [...accepted]];
  for (const withSource of [true, false]) {
    const left = groupBy(unneeded, (each) => keyOf(each, withSource));
    fresh = fresh.filter((each) => !left.get(keyOf(each, withSource))?.pop());
    unneeded = [...left.values()].flat();
  }
  return [fresh, unneeded];
}

/** How many there are in the profile that has the most of each. */
const countOf = (occurrences: readonly Occurrence[]): number =>
  [...groupBy(occurrences, (each) => keyOf({ ...each, profile: undefined }, true)).values()]
    .map((same) =>
      Math.max(...Array.from(groupBy(same, ({ profile }) => `${profile}`).values(), ({ length }) => length)),
    )
    .reduce((sum, count) => sum + count, 0);

const counted = (count: number): string => `${count} ${count === 1 ? "diagnostic" : "diagnostics"}`;

/** Each diagnostic has one profile or none. */
export function applyBaseline<Each extends Diagnostic>(
  diagnostics: readonly Each[],
  request: BaselineRequest,
): BaselineOutcome<Each> {
  const { dir, section, root, update, covers = () => true } = request;
  const sections = readBaseline(dir);
  if (!update && !sections.has(section)) return { fresh: [...diagnostics], notes: [] };
  const linesOf = remembered((file: string) => (isFile(file) ? new Lines(readText(file)) : undefined));
  // Two projects that hold one file both report it.
  const distinct = groupBy(diagnostics, (each) =>
    JSON.stringify([placeOf(each), each.rule, each.message, each.profiles]),
  );
  // Any other error, such as a malformed directive, keeps code from being checked, and must not be accepted.
  const known = new Set(ruleNames());
  const canAccept = ({ rule, severity }: Diagnostic): boolean =>
    /^TS\d+$/.test(rule) || known.has(rule) || severity === "warning";
  const found = new Map<Occurrence, Each[]>();
  for (const same of distinct.values()) {
    const { file, line, rule, message, profiles } = same[0]!;
    if (!canAccept(same[0]!)) continue;
    const source = linesOf(path.resolve(root, file))?.lineText(line).trim().slice(0, SOURCE_LENGTH) ?? "";
    found.set({ file, rule, message: stableMessage(message, root), source, profile: profiles?.[0] }, same);
  }
  const recorded = occurrencesIn(sections.get(section) ?? new Map());
  const isCovered = ({ rule, profile }: Occurrence): boolean => covers(rule, profile);
  if (update) {
    writeBaseline(
      dir,
      sections.set(section, sectionOf([...recorded.filter((each) => !isCovered(each)), ...found.keys()])),
    );
    const fresh = diagnostics.filter((each) => !canAccept(each));
    const rest = fresh.length > 0 ? ["Errors that keep code from being checked are not recorded."] : [];
    return {
      fresh,
      notes: [`Recorded ${counted(countOf([...found.keys()]))} in ${BASELINE_NAME}.`, ...rest],
    };
  }
  const [fresh, left] = unmatched([...found.keys()], recorded);
  for (const each of fresh) found.delete(each);
  const hidden = new Set([...found.values()].flat());
  const unneeded = left.filter(isCovered);
  const files = [...new Set(unneeded.map(({ file }) => file))].sort();
  const where = files.length > 3 ? `${files.slice(0, 3).join(", ")} and others` : files.join(", ");
  const notes = [
    found.size > 0 && `${BASELINE_NAME} accepts ${counted(countOf([...found.keys()]))}.`,
    unneeded.length > 0 &&
      `${BASELINE_NAME} holds ${counted(countOf(unneeded))} no longer needed, in ${where}. Run with --update-baseline to drop what is fixed.`,
  ];
  return {
    fresh: diagnostics.filter((each) => !hidden.has(each)),
    notes: notes.filter((note) => note !== false),
  };
}
