// One pass over a file's directives: which branches are active, and what is wrong.
import type { SymbolValue } from "../../config/options.ts";
import type { Symbols } from "../../config/settings.ts";
import type { Finding } from "../../source/diagnostic.ts";
import { FindingError } from "../../source/errors.ts";
import { MAX_DIRECTIVE_DEPTH } from "../../source/limits.ts";
import type { Range } from "../../source/lines.ts";
import type { SymbolTest } from "../rule.ts";
import type { Removal } from "./blank.ts";
import { definedNames, type DefinedNames } from "./defined-names.ts";
import type { Directive } from "./directive.ts";
import { evaluateExpression, testExpression } from "./evaluate-expression.ts";
import { FileSymbols } from "./file-symbols.ts";
import { readIfdef, spellingsOf } from "./ifdef.ts";
import type { Comment, Ending } from "./lexer/lexer.ts";
import { readExpression } from "./read-expression.ts";

/** One arm of an `#if`. Its range runs from the end of its directive to the start of the next. */
export interface Branch extends Range {
  directive: Directive;
  active: boolean;
  /** The arms before it in the same `#if`. */
  previous: Branch | undefined;
  /** The branch that the whole `#if` stands in. */
  outer: Branch | undefined;
}

export interface DirectiveSource {
  next(inactive: boolean): Directive | undefined;
  mark(): (comment: Comment) => Comment;
  endingAt(offset: number): Ending | undefined;
}

interface Conditional {
  opening: Directive;
  branch: Branch;
  /** An arm was active already, or none can be. */
  settled: boolean;
  /** Goes back to the nesting at the `#if`, or at the end of its active arm. */
  resume: (comment: Comment) => Comment;
}

const NAME = /^([\p{ID_Start}_$][\p{ID_Continue}$]*)(\s*=(?!=)\s*|\s*)/u;
const isOnlyComment = (text: string): boolean =>
  text === "" || (text[0] === "/" && /^\/\/|^\/\*(?:(?!\*\/).)*\*\/$/s.test(text));

export class Scan {
  readonly branches: Branch[] = [];
  readonly removals: Removal[] = [];
  readonly tests: SymbolTest[] = [];
  readonly symbols: FileSymbols;
  readonly findings: Finding[] = [];
  readonly #open: Conditional[] = [];
  readonly #source: DirectiveSource;
  readonly #text: string;
  #definedNames: DefinedNames | undefined;

  constructor(text: string, source: DirectiveSource, symbols: Symbols) {
    this.#text = text;
    this.#source = source;
    this.symbols = new FileSymbols(symbols);
    for (let directive; (directive = source.next(!this.#active));) {
      if (this.#open.length >= MAX_DIRECTIVE_DEPTH && directive.name.startsWith("if")) {
        this.#report(directive, "limit", `#if nests more than ${MAX_DIRECTIVE_DEPTH} levels deep.`);
        return;
      }
      this.#apply(directive);
    }
    for (const { opening } of this.#open) {
      const help = "Add an #endif. One inside a string, a template or a block comment does not count.";
      this.#report(opening, "unbalanced-directive", `This #${opening.name} is never closed.`, help);
    }
  }

  get definedNames(): DefinedNames {
    return (this.#definedNames ??= definedNames(this.#text));
  }

  get #active(): boolean {
    return this.#open.length === 0 || this.#open[this.#open.length - 1]!.branch.active;
  }

  #report({ offset }: Directive, rule: string, message: string, help?: string): void {
    this.findings.push({ rule, offset, message, help });
  }

  #apply(directive: Directive): void {
    const wasActive = this.#active;
    const { name, argument, comment } = directive;
    // Asked first, since the lexer forgets inactive text when a branch ends.
    const isMidStatement = !wasActive && this.removals.at(-1)!.endingBefore !== undefined;
    const endingInside = isMidStatement ? this.#source.endingAt(comment.start) : undefined;
    if (name === "if" || name === "ifdef" || name === "ifndef") this.#begin(directive);
    else if (name === "elif" || name === "else" || name === "endif") this.#continue(directive);
    else if (name.startsWith("el")) {
      if (this.#open.length === 0) return;
      const help = name.endsWith("def")
        ? "Write #elif defined(NAME) or #elif !defined(NAME)."
        : "Write #elif.";
      this.#report(directive, "invalid-directive", `There is no #${name}.`, help);
    } else if (!wasActive) return;
    else if (name === "define" || name === "undef") this.#change(directive);
    else {
      const severity = name === "error" ? "error" : "warning";
      const message = argument.replace(/(?:^|\s+)\/\/\s.*$/s, "") || `#${name}`;
      this.findings.push({ rule: `${name}-directive`, severity, offset: directive.offset, message });
    }
    if (wasActive) {
      const opensInactive = !this.#active && name.startsWith("if");
      const ending = opensInactive ? this.#source.endingAt(comment.start) : undefined;
      const endingBefore = ending === "semicolon" || ending === "other" ? undefined : ending;
      this.removals.push({ first: directive.comment, last: directive.comment, endingBefore, endingInside });
    } else {
      const removal = this.removals.at(-1)!;
      removal.last = directive.comment;
      removal.endingInside = endingInside;
    }
  }

  #addBranch(directive: Directive, active: boolean, previous: Branch | undefined): Branch {
    const { end } = directive.comment;
    const outer = previous ? previous.outer : this.#open.at(-1)?.branch;
    const branch = { directive, active, previous, outer, start: end, end };
    this.branches.push(branch);
    return branch;
  }

  #begin(directive: Directive): void {
    const reachable = this.#active;
    const branch = this.#addBranch(directive, reachable && this.#isTrue(directive), undefined);
    this.#open.push({
      opening: directive,
      branch,
      settled: branch.active || !reachable,
      resume: this.#source.mark(),
    });
  }

  #continue(directive: Directive): void {
    const { name } = directive;
    const open = this.#open.at(-1);
    if (!open)
      return this.#report(
        directive,
        "unbalanced-directive",
        `This #${name} has no #if.`,
        "Remove it, or add the #if.",
      );
    if (directive.comment.part !== open.opening.comment.part) {
      const help = "Close each #if in the same <script>, <style> or markup in which it opens.";
      this.#report(
        directive,
        "unbalanced-directive",
        `This #${name} and its #if are in different parts of the file.`,
        help,
      );
    } else if (!open.branch.active) directive.comment = open.resume(directive.comment);
    else if (name !== "endif") open.resume = this.#source.mark();
    open.branch.end = directive.comment.start;

    const reachable = open.branch.outer?.active ?? true;
    if (reachable && name !== "elif" && !isOnlyComment(directive.argument)) {
      const help =
        name === "else"
          ? "For another condition write #elif. Start a remark with //."
          : "Start a remark with //.";
      this.#report(directive, "invalid-directive", `Nothing may follow #${name}.`, help);
    }
    if (name === "endif") return void this.#open.pop();
    if (open.branch.directive.name === "else") {
      this.#report(
        directive,
        "unbalanced-directive",
        `This #${name} comes after #else.`,
        "#else must be the last branch.",
      );
    }
    // A condition that this build does not reach is still read, so that a typo shows in every build.
    if (name === "elif" && open.settled && reachable)
      this.#evaluate(directive, directive.argument, readExpression);
    open.branch = this.#addBranch(
      directive,
      !open.settled && (name === "else" || this.#isTrue(directive)),
      open.branch,
    );
    open.settled ||= open.branch.active;
  }

  #isTrue(directive: Directive): boolean {
    if (directive.name === "if" || directive.name === "elif") {
      const test = (source: string, symbols: Symbols): boolean =>
        testExpression(source, symbols, (name, value, at) =>
          this.tests.push({ asks: "truthy", name, value, offset: directive.argumentOffset + at }),
        );
      return this.#evaluate(directive, directive.argument, test) === true;
    }
    const symbols = this.symbols.at(directive.offset);
    try {
      const { names = [], expression = "" } = readIfdef(directive) ?? {};
      const isTrue = evaluateExpression(expression, symbols) === true;
      for (const { name, offset } of names) {
        const value = spellingsOf(name)
          .map((each) => symbols.values.get(each))
          .find((each) => each !== undefined);
        this.tests.push({ asks: "defined", name, value, offset });
      }
      return isTrue;
    } catch (error) {
      if (!(error instanceof FindingError)) throw error;
      this.#reportMalformed(directive, `NAME, or #${directive.name} A || B`);
      return false;
    }
  }

  #reportMalformed(directive: Directive, form: string): void {
    const { name } = directive;
    this.#report(directive, "invalid-directive", `This #${name} is malformed.`, `Write #${name} ${form}.`);
  }

  /** `source` is the end of the directive's argument. */
  #evaluate(
    directive: Directive,
    source: string,
    interpret: (source: string, symbols: Symbols) => unknown,
  ): unknown {
    if (isOnlyComment(source)) {
      return this.#report(
        directive,
        "invalid-expression",
        `#${directive.name} needs a condition.`,
        `For example: #${directive.name} DEBUG`,
      );
    }
    try {
      return interpret(source, this.symbols.at(directive.offset));
    } catch (error) {
      if (!(error instanceof FindingError)) throw error;
      const start = directive.argumentOffset + directive.argument.length - source.length;
      return void this.findings.push({ ...error.finding, offset: start + error.finding.offset });
    }
  }

  #change(directive: Directive): void {
    const { name: keyword, argument, offset } = directive;
    const [, name = "", separator = ""] = NAME.exec(argument) ?? [];
    // A `#define` that nothing can read is a remark, whatever it holds.
    if (!this.definedNames.mayBeRead(name)) return;
    const rest = argument.slice(name.length + separator.length);
    const source = isOnlyComment(rest) ? undefined : rest;
    if (source === undefined ? separator.includes("=") : keyword === "undef" || separator === "")
      return this.#reportMalformed(directive, keyword === "define" ? "NAME or #define NAME = value" : "NAME");
    const value = source === undefined ? true : this.#evaluate(directive, source, evaluateExpression);
    this.symbols.set(name, keyword === "undef" ? undefined : (value as SymbolValue), offset);
  }
}
