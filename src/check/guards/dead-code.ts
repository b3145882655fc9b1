// Finds the code that cannot run once the guards' answers are known. Code that is unreachable whatever
// they are, as after a plain `return`, is left to the compiler.
import { contains, type Range } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import {
  isFunction,
  memberName,
  specifierName,
  unwrap,
  walk,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import { globalIdentifier } from "./global-access.ts";
import type { GuardConditions } from "./guard-conditions.ts";
import type { ParsedScript } from "./scripts.ts";

/** A statement never runs on into the next one: "always", or because of a guard's answer. */
type Exit = "always" | "guarded" | undefined;

const both = (a: Exit, b: Exit): Exit => a && b && (a === b ? a : "guarded");

const HOISTED = /^(?:FunctionDeclaration|TSDeclareFunction|TSInterfaceDeclaration|TSTypeAliasDeclaration)$/;

function statementsOf(node: Node): readonly Node[] {
  if (node.type === "SwitchCase") return node.consequent;
  const hasStatementList =
    node.type === "Program" ||
    node.type === "BlockStatement" ||
    node.type === "StaticBlock" ||
    node.type === "TSModuleBlock";
  return hasStatementList ? node.body : [];
}

/** Following every call would parse most of the project, so only a call with such a name is asked whether it throws. */
const ASSERTION_NAME = /assert|invariant|ensure|require|check|verify|guard|expect|throw|must|need|only/i;

/** The function that a name stands for, if nothing but that name can call it. */
function privateFunction({ declarations, references }: Binding): Node | undefined {
  const declaration = declarations.at(-1)!;
  const statement = declaration.type === "VariableDeclarator" ? declaration.parent! : declaration;
  if (statement.parent?.type.startsWith("Export") || references.some(({ writes }) => writes))
    return undefined;
  if (declaration.type === "FunctionDeclaration")
    return declaration.id && declarations.every(({ type }) => /Function/.test(type))
      ? declaration
      : undefined;
  const init =
    declaration.type === "VariableDeclarator" && declaration.init ? unwrap(declaration.init) : undefined;
  return init && isFunction(init) ? init : undefined;
}

class DeadCode {
  readonly ranges = new Set<Range>();
  readonly #conditions: GuardConditions;
  readonly #script: ParsedScript;
  readonly #exits = new Map<Node, Exit>();
  /** Declarations after an exit. Earlier code can still use them. */
  readonly #hoisted = new Map<Node, Range>();

  constructor(script: ParsedScript, conditions: GuardConditions) {
    this.#conditions = conditions;
    this.#script = script;
    this.#deadSides(script.program);
    walk(script.program, (node) => {
      this.#afterExit(statementsOf(node));
      if (node.type === "SwitchStatement") this.#skippedCases(node);
      if (node.type === "ChainExpression") this.#skippedLinks(node);
      const loop = node.type === "WhileStatement" || node.type === "ForStatement" ? node : undefined;
      const outcome = loop?.test && conditions.outcomeOf(loop.test);
      if (outcome?.decided && !outcome.truthy) this.ranges.add({ start: loop!.test!.end, end: node.end });
      if (node.type === "LogicalExpression" && node.operator === "??" && !conditions.valueOf(node.left)) {
        const left = conditions.outcomeOf(node.left);
        if (left?.decided && left.truthy) this.ranges.add(node.right);
      }
    });
    this.#reviveHoisted();
    if (this.ranges.size > 0) this.#uncalledFunctions();
  }

  #isLive(node: Node): boolean {
    return ![...this.ranges].some((range) => contains(range, node));
  }

  /** The rest of `a?.b(c)`, where `a` is undefined. */
  #skippedLinks(chain: NodeOf<"ChainExpression">): void {
    let link: Node = chain.expression;
    while (this.#conditions.isSkippedInChain(link))
      link =
        "object" in link
          ? link.object
          : "callee" in link
            ? link.callee
            : (link as NodeOf<"TSNonNullExpression">).expression;
    if (link !== chain.expression) this.ranges.add({ start: link.end, end: chain.end });
  }

  /** The functions that only dead code refers to. Any file can call those at the top of a script, and a template those of a component. */
  #uncalledFunctions(): void {
    const { scopes, isModule, isComponent } = this.#script;
    const candidates = scopes.bindings.filter(
      ({ scope }) => scope !== scopes.module || (isModule && !isComponent),
    );
    for (let before = 0; this.ranges.size > before;) {
      before = this.ranges.size;
      for (const binding of candidates) {
        const body = privateFunction(binding);
        if (!body || !this.#isLive(body)) continue;
        const uses = binding.references.filter(
          ({ erased, identifier }) => !erased && !contains(body, identifier),
        );
        if (uses.length > 0 && !uses.some(({ identifier }) => this.#isLive(identifier)))
          this.ranges.add(body);
      }
    }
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
    for (let before = Infinity; this.#hoisted.size < before;) {
      before = this.#hoisted.size;
      for (const [declaration, range] of this.#hoisted) {
        const binding =
          "id" in declaration && declaration.id ? this.#script.scopes.bindingOf(declaration.id) : undefined;
        if (!binding?.references.some(({ identifier }) => this.#isLive(identifier))) continue;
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

  #exitOfCall(call: NodeOf<"CallExpression">): Exit {
    const { callee } = call;
    const name = (callee.type === "MemberExpression" ? memberName(callee) : specifierName(callee)) ?? "";
    if (name === "exit" && callee.type === "MemberExpression")
      return globalIdentifier(callee.object, this.#script.scopes) === "process" ? "always" : undefined;
    return ASSERTION_NAME.test(name) && this.#conditions.throws(call) ? "guarded" : undefined;
  }

  #findExit(node: Node): Exit {
    switch (node.type) {
      case "ReturnStatement":
      case "ThrowStatement":
      case "BreakStatement":
      case "ContinueStatement":
        return "always";
      case "ExpressionStatement":
        return node.expression.type === "CallExpression" ? this.#exitOfCall(node.expression) : undefined;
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

export const deadRanges = (script: ParsedScript, conditions: GuardConditions): Range[] => [
  ...new DeadCode(script, conditions).ranges,
];
