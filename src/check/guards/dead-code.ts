// The code that cannot run once the guards' answers are known. Code that is unreachable whatever
// they are, as after a plain `return`, is left to the compiler.
import type { Conditions } from "../../conditionals/flags/conditions.ts";
import { contains, type Range } from "../../source/lines.ts";
import type { Scopes } from "../../source/scopes.ts";
import { memberName, walk, type Node, type NodeOf, type Program } from "../../source/syntax.ts";
import { isGlobalObject } from "./global-access.ts";

/** A statement never runs on into the next one: "always", or because of a guard's answer. */
type Exit = "always" | "guarded" | undefined;

const both = (a: Exit, b: Exit): Exit => a && b && (a === b ? a : "guarded");

const HOISTED = /^(?:FunctionDeclaration|TSDeclareFunction|TSInterfaceDeclaration|TSTypeAliasDeclaration)$/;

function statementsOf(node: Node): readonly Node[] {
  if (node.type === "SwitchCase") return node.consequent;
  const holdsList =
    node.type === "Program" ||
    node.type === "BlockStatement" ||
    node.type === "StaticBlock" ||
    node.type === "TSModuleBlock";
  return holdsList ? node.body : [];
}

class DeadCode {
  readonly ranges = new Set<Range>();
  readonly #conditions: Conditions;
  readonly #scopes: Scopes;
  readonly #exits = new Map<Node, Exit>();
  /** Declarations after an exit. Earlier code can still use them. */
  readonly #hoisted = new Map<Node, Range>();

  constructor(program: Program, scopes: Scopes, conditions: Conditions) {
    this.#conditions = conditions;
    this.#scopes = scopes;
    this.#deadSides(program);
    walk(program, (node) => {
      this.#afterExit(statementsOf(node));
      if (node.type === "SwitchStatement") this.#skippedCases(node);
      const loop = node.type === "WhileStatement" || node.type === "ForStatement" ? node : undefined;
      const outcome = loop?.test && conditions.outcomeOf(loop.test);
      if (outcome?.decided && !outcome.truthy) this.ranges.add({ start: loop!.test!.end, end: node.end });
    });
    this.#reviveHoisted();
  }

  #deadSides(root: Node): void {
    for (const { dead } of this.#conditions.decidedBranches(root)) {
      if (!dead) continue;
      this.ranges.add(dead);
      this.#deadSides(dead);
    }
  }

  #afterExit(statements: readonly Node[]): void {
    const index = statements.findIndex((statement) => this.#exitOf(statement));
    if (index < 0 || this.#exitOf(statements[index]!) !== "guarded") return;
    for (let at = index + 1; at < statements.length; at++) {
      const statement = statements[at]!;
      // An import is loaded before the module's first statement runs.
      if (statement.type === "ImportDeclaration" || ("source" in statement && statement.source)) continue;
      // With the comments before it, since `@ts-expect-error` is reported there.
      const range = { start: statements[at - 1]!.end, end: statement.end };
      this.ranges.add(range);
      if (HOISTED.test(statement.type)) this.#hoisted.set(statement, range);
    }
  }

  #reviveHoisted(): void {
    const isLive = (node: Node): boolean => ![...this.ranges].some((range) => contains(range, node));
    for (let before = Infinity; this.#hoisted.size < before;) {
      before = this.#hoisted.size;
      for (const [declaration, range] of this.#hoisted) {
        const binding =
          "id" in declaration && declaration.id ? this.#scopes.bindingOf(declaration.id) : undefined;
        if (!binding?.references.some(({ identifier }) => isLive(identifier))) continue;
        this.ranges.delete(range);
        this.#hoisted.delete(declaration);
      }
    }
  }

  /** The cases that run, in order, if a guard decides the `switch`. */
  #casesRun({ discriminant, cases }: NodeOf<"SwitchStatement">): NodeOf<"SwitchCase">[] | undefined {
    const subject = this.#conditions.valueOf(discriminant);
    const tests = cases.map(({ test }) => test && this.#conditions.valueOf(test));
    if (!subject || tests.includes(undefined) || ![subject, ...tests].some((known) => known?.decided))
      return undefined;
    const match = tests.findIndex((test) => test && test.value === subject.value);
    const entry = match < 0 ? tests.indexOf(null) : match;
    if (entry < 0) return [];
    const last = cases.findIndex((each, index) => index >= entry && this.#exitOf(each));
    return cases.slice(entry, last < 0 ? undefined : last + 1);
  }

  #skippedCases(node: NodeOf<"SwitchStatement">): void {
    const run = this.#casesRun(node);
    for (const each of run ? node.cases : []) {
      if (!run!.includes(each)) this.ranges.add({ start: each.test?.end ?? each.start, end: each.end });
    }
  }

  #exitOf(node: Node | null | undefined): Exit {
    if (node && !this.#exits.has(node)) this.#exits.set(node, this.#findExit(node));
    return node ? this.#exits.get(node) : undefined;
  }

  #findExit(node: Node): Exit {
    switch (node.type) {
      case "ReturnStatement":
      case "ThrowStatement":
      case "BreakStatement":
      case "ContinueStatement":
        return "always";
      case "ExpressionStatement": {
        const callee = node.expression.type === "CallExpression" ? node.expression.callee : undefined;
        const endsProcess =
          callee?.type === "MemberExpression" &&
          memberName(callee) === "exit" &&
          isGlobalObject(callee.object, this.#scopes, ["process"]);
        return endsProcess ? "always" : undefined;
      }
      case "IfStatement": {
        const outcome = this.#conditions.outcomeOf(node.test);
        if (!outcome?.decided) return both(this.#exitOf(node.consequent), this.#exitOf(node.alternate));
        return this.#exitOf(outcome.truthy ? node.consequent : node.alternate) && "guarded";
      }
      case "TryStatement": {
        const tried = this.#exitOf(node.block);
        return (
          this.#exitOf(node.finalizer) ??
          (node.handler ? both(tried, this.#exitOf(node.handler.body)) : tried)
        );
      }
      default:
        // A loop, a label or a `switch` may be what a `break` inside it leaves, so they have no list here.
        return this.#exitOf(statementsOf(node).find((statement) => this.#exitOf(statement)));
    }
  }
}

export const deadRanges = (program: Program, scopes: Scopes, conditions: Conditions): Range[] => [
  ...new DeadCode(program, scopes, conditions).ranges,
];
