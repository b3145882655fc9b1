// A use of an optional global is guarded if it is dead on the assumption that the global is missing.
import type { Reference, Scopes } from "../../source/scopes.ts";
import { withWrappers, type Node } from "../../source/syntax.ts";
import {
  GLOBAL_OBJECTS,
  globalIdentifier,
  globalProperty,
  isTypeofOperand,
} from "../guards/global-access.ts";
import type { FileRule } from "../rule.ts";

interface GlobalUse {
  name: string;
  offset: number;
}

/** Whether evaluating what is around `node` throws if `node` is undefined. */
function mustBePresent(node: Node): boolean {
  const whole = withWrappers(node);
  const parent = whole.parent!;
  if (parent.type === "MemberExpression") return parent.object === whole && !parent.optional;
  if (parent.type === "CallExpression") return parent.callee === whole && !parent.optional;
  if (parent.type === "BinaryExpression")
    return parent.right === whole && ["in", "instanceof"].includes(parent.operator);
  if (parent.type === "VariableDeclarator") return parent.id.type !== "Identifier";
  if ("superClass" in parent) return parent.superClass === whole;
  return (
    (parent.type === "NewExpression" && parent.callee === whole) || parent.type === "TaggedTemplateExpression"
  );
}

function usesIn({ identifier, erased, meaning }: Reference, scopes: Scopes): GlobalUse[] {
  const name = erased || meaning === "type" ? undefined : globalIdentifier(identifier, scopes);
  if (name === undefined || isTypeofOperand(identifier) || identifier.parent?.type === "JSXClosingElement")
    return [];
  const uses = [{ name, offset: identifier.start }];
  const member = withWrappers(identifier).parent!;
  if (member.type !== "MemberExpression" || member.object !== withWrappers(identifier)) return uses;
  const property = globalProperty(member, scopes, GLOBAL_OBJECTS);
  return property !== undefined && mustBePresent(member)
    ? [...uses, { name: property, offset: member.property.start }]
    : uses;
}

export const unguardedGlobal: FileRule = {
  name: "unguarded-global",
  level: "error",
  summary: "A global that may be absent is used without a guard",
  find({ build, code, scopes: parse, isReachedWithout }) {
    const names = build.settings.profile.optionalGlobals?.filter((name) => code.includes(name)) ?? [];
    if (names.length === 0) return [];
    const scopes = parse();
    // The compiler reports a name that nothing declares.
    const isDeclared = (name: string): boolean =>
      build.kindOfGlobal(name) !== "undefined" || scopes.module.values.has(name);
    return scopes.references
      .flatMap((reference) => usesIn(reference, scopes))
      .filter(
        ({ name, offset }) => names.includes(name) && isDeclared(name) && isReachedWithout(name, offset),
      )
      .map(({ name, offset }) => ({
        offset,
        message: `${name} may be absent at run time, and this use of it has no guard.`,
        help: `Use it only where \`typeof ${name} !== "undefined"\` holds. Any other test of a missing global throws.`,
      }));
  },
};
