// Reports a use of an optional global that can run while the global is missing.
import type { Reference, Scopes } from "../../source/scopes.ts";
import { withWrappers } from "../../source/syntax.ts";
import { mustBePresent, globalIdentifier, globalProperty, isTypeofOperand } from "../guards/global-access.ts";
import { isCaught } from "../guards/probes.ts";
import type { FileRule } from "../rule.ts";

interface GlobalUse {
  name: string;
  offset: number;
}

function usesIn({ identifier, erased, meaning }: Reference, scopes: Scopes): GlobalUse[] {
  const name = erased || meaning === "type" ? undefined : globalIdentifier(identifier, scopes);
  if (name === undefined || isTypeofOperand(identifier) || identifier.parent?.type === "JSXClosingElement")
    return [];
  if (isCaught(identifier, scopes)) return [];
  const uses = [{ name, offset: identifier.start }];
  const member = withWrappers(identifier).parent!;
  if (member.type !== "MemberExpression" || member.object !== withWrappers(identifier)) return uses;
  const property = globalProperty(member, scopes);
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
        help: `Use it only where \`typeof ${name} !== "undefined"\` is true. Any other test of a missing global throws.`,
      }));
  },
};
