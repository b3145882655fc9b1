// Evaluates the tests that guard code: all that a build's `flag()` folding knows, and questions about the environment.
import { Conditions, type ConditionOutcome, type Known } from "../../conditionals/flags/conditions.ts";
import type { FlagResults } from "../../conditionals/flags/flags.ts";
import { COMPARISONS, shortCircuits } from "../../conditionals/operators.ts";
import type { Scopes } from "../../source/scopes.ts";
import { isFunction, memberName, stringValue, unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import type { Definition } from "./definitions.ts";
import { isPresent, type Environment } from "./environment.ts";
import { completionOf, type Completion } from "./function-results.ts";
import { globalIdentifier } from "./global-access.ts";

export interface GuardContext {
  scopes: Scopes;
  flags: FlagResults;
  environment: Environment;
  definitionOf(node: Node): Definition;
  /** Asks a question of the file that holds a definition. Undefined once questions nest too deeply. */
  ask<Answer>(
    file: string,
    question: (conditions: GuardConditions) => Answer | undefined,
  ): Answer | undefined;
  /** Whether a plain constant there can differ between builds, as one under an `#if` can. */
  dependsOnBuild(definition: Definition): boolean;
}

type Value = { value: unknown } | undefined;

const TRUTHY: ConditionOutcome = { truthy: true, decided: true, pure: false };

const isNullish = (known: Known | undefined): boolean =>
  known !== undefined && (known.value ?? null) === null;

/** An object is left out, since it can still be changed. */
const decidedValue = (known: Known | undefined, isDecided = false): Value =>
  known && (known.decided || isDecided) && (typeof known.value !== "object" || known.value === null)
    ? known
    : undefined;

export class GuardConditions extends Conditions {
  readonly environment: Environment;
  readonly #context: GuardContext;
  readonly #outcomes = new Map<Node, ConditionOutcome | undefined>();

  constructor(context: GuardContext) {
    super(context.scopes, (node) => this.#decidedValueOf(node));
    this.#context = context;
    this.environment = context.environment;
  }

  override outcomeOf(wrapped: Node): ConditionOutcome | undefined {
    const node = unwrap(wrapped);
    if (!this.#outcomes.has(node)) {
      // Unknown while it is being worked out, which ends cycles.
      this.#outcomes.set(node, undefined);
      this.#outcomes.set(node, super.outcomeOf(node) ?? this.#truthinessOf(node));
    }
    return this.#outcomes.get(node);
  }

  /** Whether `node` is a link of an optional chain that stops at it, or before it. */
  isSkippedInChain(node: Node): boolean {
    if (node.type === "TSNonNullExpression") return this.isSkippedInChain(node.expression);
    if (node.type !== "MemberExpression" && node.type !== "CallExpression") return false;
    const before = node.type === "MemberExpression" ? node.object : node.callee;
    const known = node.optional ? this.valueOf(before) : undefined;
    return (isNullish(known) && known!.decided) || this.isSkippedInChain(before);
  }

  /** Whether a guard makes a call throw, as it does `assertBrowser()` on a server. */
  throws(call: NodeOf<"CallExpression">): boolean {
    const { file, node } = this.#context.definitionOf(call.callee);
    const test = call.arguments[0] && this.outcomeOf(call.arguments[0]);
    if (test?.decided && !test.truthy && this.#assertsArgument(call.callee, node)) return true;
    const completion = this.#context.ask(file, (there) => completionOf(node, there));
    return completion?.kind === "throw" && completion.decided;
  }

  #assertsArgument(callee: Node, definition: Node): boolean {
    if (isFunction(definition)) {
      const predicate = definition.returnType?.typeAnnotation;
      return (
        predicate?.type === "TSTypePredicate" &&
        predicate.asserts &&
        !predicate.typeAnnotation &&
        definition.params.length > 0
      );
    }
    const specifier = this.#context.scopes.bindingOf(callee)?.declarations[0];
    const source = specifier?.parent?.type === "ImportDeclaration" ? specifier.parent.source.value : "";
    return specifier?.type === "ImportDefaultSpecifier" && /^(?:node:)?assert(?:\/strict)?$/.test(source);
  }

  #decidedValueOf(node: Node): Value {
    if (this.isSkippedInChain(node)) return { value: undefined };
    switch (node.type) {
      case "UnaryExpression": {
        if (node.operator === "!") return this.#asBoolean(node.argument, false);
        const kind = node.operator === "typeof" ? this.environment.kindOf(node.argument) : "unknown";
        return kind === "unknown" || kind === "defined" ? undefined : { value: kind };
      }
      case "BinaryExpression":
        return this.#comparison(node);
      case "ConditionalExpression":
      case "LogicalExpression": {
        const side = this.#decidedSide(node);
        return side && decidedValue(this.valueOf(side), true);
      }
      case "MemberExpression":
        return this.environment.valueOfMember(node.object, memberName(node)) ?? this.#valueBehind(node);
      case "CallExpression":
        return this.#valueOfCall(node);
      default:
        return node.type === "Identifier" ? this.#valueBehind(node) : undefined;
    }
  }

  #asBoolean(node: Node, expected: boolean): Value {
    const outcome = this.outcomeOf(node);
    return outcome?.decided ? { value: outcome.truthy === expected } : undefined;
  }

  #has(object: Node | undefined, key: Node | undefined): Value {
    const kind = object && key ? this.environment.kindOfMember(object, stringValue(key)) : "unknown";
    return kind === "unknown" ? undefined : { value: kind !== "undefined" };
  }

  #comparison({ operator, left, right }: NodeOf<"BinaryExpression">): Value {
    if (operator === "in") return this.#has(right, left);
    if (!/^[=!]=/.test(operator)) return undefined;
    const differs = (wrapped: Node, other: Node): boolean => {
      const node = unwrap(wrapped);
      // Of a global typed `any`, all that is known is that it is there.
      if (node.type === "UnaryExpression" && node.operator === "typeof")
        return (
          isPresent(this.environment.kindOf(node.argument)) && this.valueOf(other)?.value === "undefined"
        );
      const outcome = isNullish(this.valueOf(other)) ? this.outcomeOf(node) : undefined;
      return outcome !== undefined && outcome.decided && outcome.truthy;
    };
    return differs(left, right) || differs(right, left) ? { value: COMPARISONS[operator]!(0, 1) } : undefined;
  }

  /** The operand that gives an expression its value, if a guard chooses it. */
  #decidedSide(node: NodeOf<"ConditionalExpression" | "LogicalExpression">): Node | undefined {
    const test = node.type === "ConditionalExpression" ? node.test : node.left;
    const outcome = this.outcomeOf(test);
    if (!outcome?.decided) return undefined;
    if (node.type === "ConditionalExpression") return outcome.truthy ? node.consequent : node.alternate;
    const known = this.valueOf(test);
    if (node.operator === "??" && !known && !outcome.truthy) return undefined;
    return shortCircuits(node.operator, known ? known.value : outcome.truthy) ? node.left : node.right;
  }

  #valueOfCall(call: NodeOf<"CallExpression">): Value {
    const flag = this.#context.flags.get(call);
    if (flag?.kind === "fallback") return this.valueOf(flag.fallback);
    if (flag) return flag.kind === "value" ? flag : undefined;
    const { scopes } = this.#context;
    const {
      callee,
      arguments: [first, second],
    } = call;
    if (globalIdentifier(callee, scopes) === "Boolean") return first && this.#asBoolean(first, true);
    if (callee.type === "MemberExpression" && globalIdentifier(callee.object, scopes) === "Reflect")
      return memberName(callee) === "has" ? this.#has(first, second) : undefined;
    return this.#valueBehind(call);
  }

  #valueBehind(node: Node): Value {
    return this.#behind(node, (there, { node: found, member }, isDecided) =>
      member === undefined
        ? decidedValue(there.valueOf(found), isDecided)
        : there.environment.valueOfMember(found, member),
    );
  }

  #truthinessOf(node: Node): ConditionOutcome | undefined {
    if (this.environment.isTruthy(node)) return TRUTHY;
    const decided = (
      outcome: ConditionOutcome | undefined,
      isDecided: boolean,
    ): ConditionOutcome | undefined =>
      outcome && (outcome.decided || isDecided) ? { ...TRUTHY, truthy: outcome.truthy } : undefined;
    if (node.type === "ConditionalExpression" || node.type === "LogicalExpression") {
      const side = this.#decidedSide(node);
      return side && decided(this.outcomeOf(side), true);
    }
    return this.#behind(node, (there, { node: found, member }, isDecided) => {
      if (member === undefined) return decided(there.outcomeOf(found), isDecided);
      return there.environment.isTruthy(found, member) ? TRUTHY : undefined;
    });
  }

  /** Asks `question` of the expression that a name stands for, or that a call without arguments returns. */
  #behind<Answer>(
    node: Node,
    question: (there: GuardConditions, found: Definition, isDecided: boolean) => Answer | undefined,
  ): Answer | undefined {
    const isCall = node.type === "CallExpression" && node.arguments.length === 0;
    if (!isCall && node.type !== "Identifier" && node.type !== "MemberExpression") return undefined;
    const { ask, definitionOf, dependsOnBuild } = this.#context;
    const found = definitionOf(isCall ? node.callee : node);
    if (found.node === node || (isCall && (found.isGetter || found.member !== undefined))) return undefined;
    return ask(found.file, (there) => {
      if (!isCall && !found.isGetter) return question(there, found, dependsOnBuild(found));
      const completion: Completion | undefined = completionOf(found.node, there);
      if (completion?.kind !== "return" || !completion.result) return undefined;
      const result = { file: found.file, node: completion.result };
      return question(there, result, completion.decided || dependsOnBuild(result));
    });
  }
}
