// Finds changes to state that no property shows: the variables of a closure, and the position of an iterator.
import type { Script } from "../../conditionals/flags/script.ts";
import { contains } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import type { Binding, Scopes } from "../../source/scopes.ts";
import { isFunction, memberName, unwrap, walk, withWrappers } from "../../source/syntax.ts";
import type { FunctionNode, Node, NodeOf } from "../../source/syntax.ts";
import { bindingsDeclaredBy, declaredAs, functionOf, keyName, methodOf, receiversIn } from "./callees.ts";
import { looksLikeChange, usesOf } from "./uses.ts";

/** A member's name or an item's index. */
type Key = string | number | undefined;

/** What a function may return, as declared. */
function resultsOf(scopes: Scopes, owner: FunctionNode): Node[] {
  if (owner.expression) return [declaredAs(scopes, owner.body!)];
  const results: Node[] = [];
  walk(owner, (node) => {
    if (node.type === "ReturnStatement" && node.argument) results.push(declaredAs(scopes, node.argument));
    return node === owner || !isFunction(node);
  });
  return results;
}

/** The part of `value` that `key` names, or all of it where that cannot be told. */
function partOf(scopes: Scopes, value: Node, key: Key): Node {
  const item = value.type === "ArrayExpression" && typeof key === "number" ? value.elements[key] : undefined;
  if (item) return declaredAs(scopes, item);
  const method = typeof key === "string" ? methodOf(scopes, value, key) : undefined;
  if (method) return receiversIn(method).length > 0 ? value : method;
  const properties = value.type === "ObjectExpression" && key !== undefined ? value.properties : [];
  return properties.findLast((each) => "key" in each && keyName(each.key, each.computed) === key) ?? value;
}

/** Which part of the declarator's value a use takes: by its pattern, or else by the member that it reads. */
function keyOf({ identifier }: Binding, { id }: NodeOf<"VariableDeclarator">, use: Node): Key {
  if (id.type === "ArrayPattern") return id.elements.findIndex((each) => each && contains(each, identifier));
  if (id.type === "ObjectPattern") {
    const property = id.properties.find((each) => contains(each, identifier))!;
    return property.type === "Property" ? keyName(property.key, property.computed) : undefined;
  }
  const member = withWrappers(use).parent!;
  return member.type === "MemberExpression" && contains(member.object, use) ? memberName(member) : undefined;
}

/** Whether running `closure` can change a variable that `factory` made for it. */
function changesCaptured(script: Script, factory: FunctionNode, closure: Node): boolean {
  const reached = new Set([closure]);
  for (const code of reached) {
    for (const { binding, writes, identifier } of script.scopes.referencesIn(code)) {
      const isCaptured =
        binding && contains(factory, binding.identifier) && !contains(code, binding.identifier);
      if (!isCaptured || !script.text.keeps(identifier)) continue;
      if (writes || usesOf(script, binding).some((use) => looksLikeChange(use) && contains(code, use.at)))
        return true;
      const helper = declaredAs(script.scopes, identifier);
      if (isFunction(helper)) reached.add(helper);
    }
  }
  return false;
}

const GIVES_ITERATOR = /^(?:keys|values|entries|matchAll)$/;

function callsIteratorMethod({ callee, arguments: args }: NodeOf<"CallExpression">): boolean {
  const member = unwrap(callee);
  const name = member.type === "MemberExpression" ? (memberName(member) ?? "") : "";
  // `Object.keys(x)` and its kin give arrays, and take an argument.
  return GIVES_ITERATOR.test(name) && (name === "matchAll" || args.length === 0);
}

const advances = (use: Node): boolean => {
  const parent = withWrappers(use).parent!;
  return parent.type === "MemberExpression" && memberName(parent) === "next";
};

const iterates = (use: Node): boolean => {
  const parent = withWrappers(use).parent!;
  if (parent.type === "VariableDeclarator") return parent.id.type === "ArrayPattern";
  return /^(?:ForOfStatement|SpreadElement|YieldExpression|CallExpression|NewExpression)$/.test(parent.type);
};

/** The references that change the hidden state behind `binding`. */
export function findHiddenChanges(script: Script, binding: Binding): Node[] {
  const { scopes } = script;
  const [declarator] = binding.declarations;
  if (declarator?.type !== "VariableDeclarator" || !declarator.init) return [];
  const init = unwrap(declarator.init);
  const call = init.type === "AwaitExpression" ? unwrap(init.argument) : init;
  if (call.type !== "CallExpression") return [];
  const referencesTo = ({ references }: Binding): Node[] =>
    references.flatMap(({ identifier, erased }) =>
      !erased && script.text.keeps(identifier) && !contains(declarator, identifier) ? identifier : [],
    );

  const factory = functionOf(scopes, call.callee);
  if (declarator.id.type === "Identifier" && (factory ? factory.generator : callsIteratorMethod(call)))
    // Another library's `values()` may give an array, so only `next` is proof there.
    return referencesTo(binding).filter((use) => advances(use) || (factory && iterates(use)));
  if (!factory) return [];
  const results = resultsOf(scopes, factory).filter((result) => contains(factory, result));
  const partChanges = remembered((key: Key) =>
    results.some((result) => changesCaptured(script, factory, partOf(scopes, result, key))),
  );
  // Names from one pattern share one closure.
  return bindingsDeclaredBy(scopes, declarator).flatMap((sibling) =>
    referencesTo(sibling).filter((use) => partChanges(keyOf(sibling, declarator, use))),
  );
}
