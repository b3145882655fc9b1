// Which conditions have a known answer, and which code that leaves dead.
import type { Scopes } from "../../source/scopes.ts";
import { memberName, stringValue, unwrap, walk, type Node, type NodeOf } from "../../source/syntax.ts";
import { COMPARISONS, ownMember, pureMethod, shortCircuits } from "../operators.ts";

/** Gives the value of an expression that the build knows, such as a `flag()` call or `typeof window`. */
export type Oracle = (node: Node) => { value: unknown } | undefined;

export interface Known {
  value: unknown;
  /** The oracle had a part in it. Plain `if (false)` is the bundler's business. */
  decided: boolean;
}

export interface ConditionOutcome {
  truthy: boolean;
  decided: boolean;
  /** False for `run() && flag("OFF")`: the outcome is known, but the test must still run. */
  pure: boolean;
}

export interface DecidedBranch {
  node: NodeOf<"IfStatement" | "ConditionalExpression" | "LogicalExpression">;
  /** The condition, or the left side. */
  test: Node;
  /** The side that runs, besides the test. */
  live: Node | undefined;
  dead: Node | undefined;
  pure: boolean;
}

const isPrimitive = (value: unknown): boolean => typeof value !== "object" || value === null;
const from = (value: unknown, ...parts: Known[]): Known => ({
  value,
  decided: parts.some((part) => part.decided),
});

/** How many `const`s one answer may pass through. */
const LONGEST_CHAIN = 200;

export class Conditions {
  readonly #scopes: Scopes;
  readonly #oracle: Oracle;
  readonly #values = new Map<Node, Known | undefined>();
  readonly #outcomes = new Map<Node, ConditionOutcome | undefined>();
  #chain = 0;

  constructor(scopes: Scopes, oracle: Oracle) {
    this.#scopes = scopes;
    this.#oracle = oracle;
  }

  /** The value of an expression that has no side effects, if it is known. */
  valueOf(wrapped: Node): Known | undefined {
    return remember(this.#values, unwrap(wrapped), (node) => this.#compute(node));
  }

  /** Whether an expression is truthy, which can be known when its value is not. */
  outcomeOf(wrapped: Node): ConditionOutcome | undefined {
    return remember(this.#outcomes, unwrap(wrapped), (node) => this.#decide(node));
  }

  /** The conditions in `root` that the oracle decides, outermost first. Dead code is not searched. */
  decidedBranches(root: Node): DecidedBranch[] {
    const branches: DecidedBranch[] = [];
    const dead = new Set<Node | undefined>();
    walk(root, (node) => {
      if (dead.has(node)) return false;
      const branch = this.#branchAt(node);
      if (!branch) return true;
      branches.push(branch);
      dead.add(branch.dead);
      return true;
    });
    return branches;
  }

  #branchAt(node: Node): DecidedBranch | undefined {
    if (node.type === "IfStatement" || node.type === "ConditionalExpression") {
      const outcome = this.outcomeOf(node.test);
      if (!outcome?.decided) return undefined;
      const sides = [node.consequent, node.alternate ?? undefined];
      const [live, dead] = outcome.truthy ? sides : sides.reverse();
      return { node, test: node.test, live, dead, pure: outcome.pure };
    }
    if (node.type !== "LogicalExpression") return undefined;
    const left = this.valueOf(node.left);
    const outcome = left || node.operator !== "??" ? this.outcomeOf(node.left) : undefined;
    if (!outcome?.decided) return undefined;
    const stops = shortCircuits(node.operator, left ? left.value : outcome.truthy);
    return {
      node,
      test: node.left,
      live: stops ? undefined : node.right,
      dead: stops ? node.right : undefined,
      pure: outcome.pure,
    };
  }

  /** Asks `question` of what a `const` was set to. */
  #throughConst<Answer>(node: Node, question: (init: Node) => Answer | undefined): Answer | undefined {
    const binding = this.#scopes.bindingOf(node);
    const declaration = binding?.kind === "const" ? binding.declarations[0] : undefined;
    if (declaration?.type !== "VariableDeclarator" || declaration.id.type !== "Identifier") return undefined;
    if (!declaration.init || this.#chain >= LONGEST_CHAIN) return undefined;
    this.#chain++;
    const answer = question(declaration.init);
    this.#chain--;
    return answer;
  }

  #decide(node: Node): ConditionOutcome | undefined {
    const known = this.valueOf(node);
    if (known) return { truthy: Boolean(known.value), decided: known.decided, pure: true };
    if (node.type === "Identifier") {
      const outcome = this.#throughConst(node, (init) => this.outcomeOf(init));
      return outcome && { ...outcome, pure: false };
    }
    if (node.type === "UnaryExpression" && node.operator === "!") {
      const outcome = this.outcomeOf(node.argument);
      return outcome && { ...outcome, truthy: !outcome.truthy, pure: false };
    }
    if (node.type !== "LogicalExpression" || node.operator === "??") return undefined;
    const [left, right] = [this.outcomeOf(node.left), this.outcomeOf(node.right)];
    const settling = [left, right].find((side) => side && shortCircuits(node.operator, side.truthy));
    const outcome = settling ?? (left && right && { ...right, decided: left.decided || right.decided });
    return outcome && { ...outcome, pure: false };
  }

  #compute(node: Node): Known | undefined {
    const told = this.#oracle(node);
    if (told) return { value: told.value, decided: true };
    switch (node.type) {
      case "Literal":
        return "regex" in node ? undefined : from(node.value);
      case "TemplateLiteral":
        return node.expressions.length === 0 ? from(stringValue(node)) : undefined;
      case "Identifier": {
        if (node.name === "undefined" && !this.#scopes.bindingOf(node)) return from(undefined);
        const known = this.#throughConst(node, (init) => this.valueOf(init));
        // An object in a `const` can still be changed.
        return known && isPrimitive(known.value) ? known : undefined;
      }
      case "ArrayExpression": {
        const items = this.#valuesOf(node.elements);
        return (
          items &&
          from(
            items.map((item) => item.value),
            ...items,
          )
        );
      }
      case "UnaryExpression":
        return this.#unary(node);
      case "BinaryExpression": {
        const compare = COMPARISONS[node.operator];
        const sides = compare && this.#valuesOf([node.left, node.right]);
        if (!sides?.every((side) => isPrimitive(side.value))) return undefined;
        return from(compare!(sides[0]!.value, sides[1]!.value), ...sides);
      }
      case "LogicalExpression": {
        const left = this.valueOf(node.left);
        const result = left && (shortCircuits(node.operator, left.value) ? left : this.valueOf(node.right));
        return result && from(result.value, left!, result);
      }
      case "ConditionalExpression": {
        const test = this.valueOf(node.test);
        const result = test && this.valueOf(test.value ? node.consequent : node.alternate);
        return result && from(result.value, test!, result);
      }
      case "MemberExpression": {
        const [target, name] = [this.valueOf(node.object), memberName(node)];
        if (target?.value === undefined || target.value === null || name === undefined) return undefined;
        const value = ownMember(target.value, name);
        return value === undefined && name in Object(target.value) ? undefined : from(value, target);
      }
      case "CallExpression":
        return this.#methodCall(node);
      default:
        return undefined;
    }
  }

  #valuesOf(nodes: readonly (Node | null)[]): Known[] | undefined {
    const values: Known[] = [];
    for (const node of nodes) {
      const known = node && values.length < 1000 && this.valueOf(node);
      if (!known) return undefined;
      values.push(known);
    }
    return values;
  }

  #unary({ operator, argument }: NodeOf<"UnaryExpression">): Known | undefined {
    const operand = this.valueOf(argument);
    if (!operand) return undefined;
    if (operator === "!") return from(!operand.value, operand);
    if (operator === "typeof") return from(typeof operand.value, operand);
    if (operator === "void") return from(undefined, operand);
    return operator === "-" && typeof operand.value === "number" ? from(-operand.value, operand) : undefined;
  }

  #methodCall({ callee, arguments: args }: NodeOf<"CallExpression">): Known | undefined {
    if (callee.type !== "MemberExpression") return undefined;
    const target = this.valueOf(callee.object);
    const method = target && pureMethod(target.value, memberName(callee) ?? "");
    const values = method && this.#valuesOf(args);
    if (!values?.every(({ value }) => isPrimitive(value) && typeof value !== "bigint")) return undefined;
    return from(method!(...values.map(({ value }) => value)), target!, ...values);
  }
}

function remember<Answer>(
  answers: Map<Node, Answer | undefined>,
  node: Node,
  work: (node: Node) => Answer | undefined,
): Answer | undefined {
  if (!answers.has(node)) {
    // Unknown while it is being worked out, which ends `const a = b, b = a`.
    answers.set(node, undefined);
    answers.set(node, work(node));
  }
  return answers.get(node);
}
