// Chooses a few profiles that together activate every branch. It is greedy: small, but not always the smallest.
import { evaluateExpression } from "../conditionals/directives/evaluate-expression.ts";
import { featureTable } from "../config/features.ts";
import { FindingError } from "../source/errors.ts";
import { OTHER, type BranchGoal, type Candidate, type Requirement, type Survey } from "./survey.ts";

export type SymbolChoices = Map<string, Candidate>;

/** How many choices are tried for one branch in one profile. */
const MAX_STEPS = 5000;

const FEATURES = featureTable({});

/** Undefined while a symbol of it has no value yet. */
function isMet({ expression, isTrue, symbols }: Requirement, chosen: SymbolChoices): boolean | undefined {
  if (!symbols.every((name) => chosen.has(name))) return undefined;
  const values = new Map(symbols.map((name) => [name, chosen.get(name)])).set("FEATURES", FEATURES);
  try {
    return Boolean(evaluateExpression(expression, { values, unknown: "false" })) === isTrue;
  } catch (error) {
    if (error instanceof FindingError) return false;
    throw error;
  }
}

const symbolsOf = (goals: readonly BranchGoal[]): string[] =>
  goals.flatMap(({ requirements }) => requirements.flatMap(({ symbols }) => symbols));

/** A symbol whose value is read must be defined, unless the source also asks whether it is. Made-up values come last. */
function valuesToTry({ candidates }: Survey, name: string): Candidate[] {
  const all = [...candidates.get(name)!];
  const named = all.filter((value) => value !== OTHER && typeof value !== "boolean" && value !== undefined);
  const rest = named.length > 0 ? [OTHER, undefined, false] : [false, undefined, true, OTHER];
  return [...named, ...rest.filter((value) => all.includes(value))];
}

/** `start` with values for `names`, so that the goal is met and no `#error` is active. */
function extend(
  survey: Survey,
  start: SymbolChoices,
  goal: BranchGoal,
  names: readonly string[],
): SymbolChoices | undefined {
  const chosen = new Map(start);
  const open = [...new Set(names)].filter((name) => !chosen.has(name));
  let steps = 0;
  const search = (index: number): boolean => {
    if (goal.requirements.some((each) => isMet(each, chosen) === false) || steps++ > MAX_STEPS) return false;
    if (
      survey.forbidden.some(
        ({ requirements }) => requirements.length > 0 && requirements.every((each) => isMet(each, chosen)),
      )
    )
      return false;
    const name = open[index];
    if (name === undefined) return true;
    if (valuesToTry(survey, name).some((value) => chosen.set(name, value) && search(index + 1))) return true;
    chosen.delete(name);
    return false;
  };
  return search(0) ? chosen : undefined;
}

export function coverBranches(survey: Survey): { profiles: SymbolChoices[]; uncovered: string[] } {
  const guarded = symbolsOf(survey.forbidden);
  const complete = (start: SymbolChoices): SymbolChoices | undefined =>
    extend(survey, start, { place: "", requirements: [] }, guarded);
  const profiles: SymbolChoices[] = [];
  const uncovered: string[] = [];
  // The most demanding first, since the others often come along with them.
  for (const goal of survey.goals.toSorted((a, b) => b.requirements.length - a.requirements.length)) {
    if (profiles.some((profile) => goal.requirements.every((each) => isMet(each, profile)))) continue;
    const isPlaced = [...profiles, new Map()].some((start, index) => {
      const found = extend(survey, start, goal, symbolsOf([goal]));
      const profile =
        found && (complete(found) ? found : extend(survey, start, goal, [...symbolsOf([goal]), ...guarded]));
      if (profile) profiles[index] = profile;
      return profile !== undefined;
    });
    if (!isPlaced && goal.place !== "") uncovered.push(goal.place);
  }
  const filled = (profiles.length > 0 ? profiles : [new Map()]).map((profile: SymbolChoices) => {
    const chosen = complete(profile) ?? profile;
    const names = [...survey.candidates.keys()].sort();
    return new Map(
      names.map((name) => [name, chosen.has(name) ? chosen.get(name) : valuesToTry(survey, name)[0]]),
    );
  });
  return { profiles: filled, uncovered };
}
