// Finds the symbols that a project's source tests, the values worth giving them, and the branches to cover.
import { foldDirectives, type Branch } from "../conditionals/directives/fold.ts";
import { readIfdef } from "../conditionals/directives/ifdef.ts";
import { readExpression } from "../conditionals/directives/read-expression.ts";
import { dottedName } from "../conditionals/directives/evaluate-expression.ts";
import { readScript } from "../conditionals/flags/script.ts";
import { isStyle, languageOf, type Language } from "../conditionals/languages.ts";
import type { SymbolValue } from "../config/options.ts";
import type { Symbols } from "../config/settings.ts";
import { dataCode } from "../source/literals.ts";
import { FindingError } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { memberName, stringValue, walk, withWrappers, type Node } from "../source/syntax.ts";

export type Candidate = SymbolValue | undefined;

/** An expression of a directive that must be true, or must be false. */
export interface Requirement {
  expression: string;
  isTrue: boolean;
  symbols: string[];
}

/** What makes one branch active. */
export interface BranchGoal {
  place: string;
  requirements: Requirement[];
}

export interface Survey {
  /** The values to try for each symbol. The first are those that the source names. */
  candidates: Map<string, Set<Candidate>>;
  goals: BranchGoal[];
  /** The branches that hold an `#error`, which no profile may activate. */
  forbidden: BranchGoal[];
}

const ANYTHING_FALSE: Symbols = { values: new Map(), unknown: "false" };
/** Stands for any text that the source does not name. */
export const OTHER = "other";

function literalOf(node: Node | null | undefined): Candidate {
  if (node?.type === "UnaryExpression" && node.operator === "-")
    return -(literalOf(node.argument) as number) || 0;
  return node?.type === "Literal" && !("regex" in node || "bigint" in node)
    ? node.value
    : ((node && stringValue(node)) ?? undefined);
}

/** The values that make the test around a symbol come out both ways. */
function candidatesFor(symbol: Node): Candidate[] {
  const node = withWrappers(symbol);
  const parent = node.parent!;
  const around = (value: Candidate): Candidate[] =>
    typeof value === "string"
      ? [value, OTHER]
      : typeof value === "number"
        ? [value, value + 1, value - 1]
        : [false, true, ...(typeof value === "boolean" ? [] : [value])];
  if (parent.type === "BinaryExpression")
    return around(literalOf(parent.left === node ? parent.right : parent.left));
  if (parent.type === "SwitchStatement")
    return parent.cases.flatMap(({ test }) => (test ? around(literalOf(test)) : []));
  if (parent.type === "UnaryExpression" && parent.operator === "typeof") return [undefined, true];
  if (parent.type === "MemberExpression" && parent.parent!.type === "CallExpression") {
    const argument = parent.parent!.arguments[0];
    return argument ? around(String(literalOf(argument))) : candidatesFor(parent.parent!);
  }
  if (parent.type !== "CallExpression") return [false, true];
  const { callee } = parent;
  if (callee.type === "Identifier") return callee.name === "defined" ? [undefined, true] : [false, true];
  const list =
    callee.type === "MemberExpression" && memberName(callee) === "includes" ? callee.object : undefined;
  return list?.type === "ArrayExpression"
    ? list.elements.flatMap((item) => around(literalOf(item)))
    : [false, true];
}

/** The name of the symbol that `node` is all of, as in `A`, `A.b` or the text of `defined("A")`. */
function symbolAt(node: Node): string | undefined {
  const parent = node.parent!;
  const isCallee = (each: Node): boolean =>
    each.parent!.type === "CallExpression" && each.parent!.callee === each;
  if (parent.type === "CallExpression" && parent.callee.type === "Identifier" && node.type === "Literal")
    return stringValue(node);
  const isPart =
    parent.type === "MemberExpression" && (parent.object === node ? !isCallee(parent) : !parent.computed);
  const name = isPart || isCallee(node) ? undefined : dottedName(node);
  return name === "undefined" || /^FEATURES\b/.test(name ?? "") ? undefined : name;
}

export class Surveyor implements Survey {
  readonly candidates = new Map<string, Set<Candidate>>();
  readonly goals: BranchGoal[] = [];
  readonly forbidden: BranchGoal[] = [];

  /** A file that does not parse adds what it can. `typefold check` will report it. */
  add(name: string, text: string): void {
    const language = languageOf(name)!;
    const folded = foldDirectives(text, { file: name, symbols: ANYTHING_FALSE });
    const lines = new Lines(text);
    const placeAt = (offset: number): string => `${name}:${lines.positionAt(offset).line}`;
    const ownNames = new Set(text.match(/(?<=#define[ \t]+)[\w$]+/g));
    const tests = new Map(folded.branches.map((branch) => [branch, this.#testOf(branch, ownNames)]));
    const untilFails = (arm: Branch | undefined): Requirement[] =>
      arm
        ? [...untilFails(arm.previous), ...tests.get(arm)!.map((test) => ({ ...test, isTrue: false }))]
        : [];
    const requirementsOf = (branch: Branch | undefined): Requirement[] =>
      branch ? [...requirementsOf(branch.outer), ...untilFails(branch.previous), ...tests.get(branch)!] : [];
    const followed = new Set(folded.branches.map(({ previous }) => previous));
    for (const branch of folded.branches) {
      const place = placeAt(branch.directive.offset);
      const isError = /^[\s{]*(?:\/\/\/?|\/\*|<!--)\s*#error\b/.test(text.slice(branch.start, branch.end));
      (isError ? this.forbidden : this.goals).push({ place, requirements: requirementsOf(branch) });
      // The build in which no arm is active is worth checking too.
      if (!followed.has(branch) && branch.directive.name !== "else")
        this.goals.push({
          place: "",
          requirements: [...requirementsOf(branch.outer), ...untilFails(branch)],
        });
    }
    if (/\bflag\b/.test(text) && text.includes("typefold") && !isStyle(language))
      this.#addFlags(name, text, language, ownNames);
  }

  #note(symbol: string, values: readonly Candidate[]): void {
    this.candidates.set(symbol, new Set([...(this.candidates.get(symbol) ?? []), ...values]));
  }

  /** None for `#else`, and for a test that only the file's own symbols or `FEATURES` decide. */
  #testOf({ directive }: Branch, ownNames: ReadonlySet<string>): Requirement[] {
    if (directive.name === "else") return [];
    const expression = directive.name.endsWith("def")
      ? (readIfdef({ ...directive, argument: directive.argument.replaceAll("-", "_") })?.expression ?? "")
      : directive.argument;
    const symbols = new Set<string>();
    try {
      walk(readExpression(expression), (node) => {
        const symbol = symbolAt(node);
        if (symbol === undefined || ownNames.has(symbol)) return;
        symbols.add(symbol);
        this.#note(symbol, candidatesFor(node));
      });
    } catch (error) {
      if (!(error instanceof FindingError)) throw error;
    }
    return symbols.size > 0 ? [{ expression, isTrue: true, symbols: [...symbols] }] : [];
  }

  /** It reads all branches at once, and where those clash, the ones that are active with nothing defined. */
  #addFlags(file: string, text: string, language: Language, ownNames: ReadonlySet<string>): void {
    const folded = foldDirectives(text, { file, symbols: ANYTHING_FALSE });
    for (const code of new Set([text, folded.code])) {
      try {
        const { markers, scopes } = readScript(file, language, { ...folded, code });
        for (const [call, marker] of markers.calls) {
          const symbol = marker === "flag" && call.arguments[0] ? stringValue(call.arguments[0]) : undefined;
          if (symbol === undefined || ownNames.has(symbol)) continue;
          const { parent } = withWrappers(call);
          const constant = parent?.type === "VariableDeclarator" ? scopes.bindingOf(parent.id) : undefined;
          const uses = [call, ...(constant?.references.map(({ identifier }) => identifier) ?? [])];
          this.#addFlag(symbol, uses.map(candidatesFor), call);
        }
        return;
      } catch (error) {
        if (!(error instanceof FindingError)) throw error;
      }
    }
  }

  #addFlag(symbol: string, byUse: Candidate[][], call: Node & { type: "CallExpression" }): void {
    const compared = byUse.flat().filter((value) => typeof value === "string" || typeof value === "number");
    const fallback = literalOf(call.arguments[1]);
    const stated = call.typeArguments?.params[0]?.type;
    const plain = stated === "TSStringKeyword" ? [OTHER] : stated === "TSNumberKeyword" ? [0] : [false, true];
    const values: Candidate[] =
      compared.length > 0
        ? compared
        : typeof fallback === "string" || typeof fallback === "number"
          ? [fallback]
          : plain;
    this.#note(symbol, values);
    for (const value of new Set(values)) {
      const expression = /^[\w$]+$/.test(symbol)
        ? `${symbol} === ${dataCode(value)}`
        : `defined(${dataCode(symbol)})`;
      this.goals.push({ place: "", requirements: [{ expression, isTrue: true, symbols: [symbol] }] });
    }
  }
}
