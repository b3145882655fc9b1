// Lists all that one module may do to a variable, to the object in it, or to the globals.
import type { Script } from "../../conditionals/flags/script.ts";
import { wholePattern } from "../../source/identifier-role.ts";
import type { Binding } from "../../source/scopes.ts";
import { withWrappers, type Node } from "../../source/syntax.ts";
import type { ProbeRequest } from "../protocol.ts";
import { declaredAs } from "./callees.ts";
import { importBehind } from "./footprint.ts";
import { globalPathOf, isLanguageGlobal, withoutGlobalObject } from "./globals.ts";
import type { ObjectUse } from "./held.ts";
import { findHiddenChanges } from "./hidden-state.ts";
import { invocationOf } from "./results.ts";
import { looksLikeChange, usesFrom, usesOf } from "./uses.ts";

/** One thing that the module does to a variable or a global. */
export interface Touch extends Pick<ObjectUse, "kind" | "node" | "at" | "changesResult"> {
  binding: Binding | undefined;
  name: string;
  /** For a message: "it is changed". */
  verb: string;
  looksLikeChange: boolean;
  /** Whether the text alone proves the change. */
  isCertain: boolean;
  /** Whether what changes is the state of a closure or an iterator. */
  isHidden?: boolean;
  /** Whether it changes the variable's own array, object or collection, which no other module has seen. */
  isPrivate?: boolean;
  /** What to ask the worker, where the text does not tell. */
  request?: Omit<ProbeRequest, "id" | "refusal">;
}

export interface GlobalChange {
  touch: Touch;
  path: string;
  /** The name of what it puts on a built-in prototype. */
  addedMethod: string | undefined;
}

const certain = (binding: Binding, node: Node, verb: string): Touch => ({
  kind: "write",
  node,
  at: node,
  binding,
  name: binding.name,
  verb,
  looksLikeChange: true,
  isCertain: true,
});

/** Whether the variable is declared with an array, object or collection of its own. */
function isFresh({ scopes }: Script, binding: Binding, { kind }: ObjectUse): boolean {
  const declared = declaredAs(scopes, binding.identifier);
  const made = declared.type === "NewExpression" ? globalPathOf(scopes, declared.callee) : undefined;
  return (
    declared.type === "ArrayExpression" ||
    (declared.type === "ObjectExpression" && kind === "write") ||
    (made !== undefined && isLanguageGlobal(made))
  );
}

export function changesOf(script: Script, binding: Binding): Touch[] {
  const assignments = binding.references
    .filter(({ writes, identifier }) => writes && script.text.keeps(identifier))
    .map(({ identifier }) => ({
      ...certain(binding, wholePattern(withWrappers(identifier)).parent!, "it is reassigned"),
      isPrivate: true,
    }));
  const hidden = findHiddenChanges(script, binding).map((node) => ({
    ...certain(binding, enclosingUse(node), "it holds state that can be changed"),
    isHidden: true,
  }));
  const hiddenNodes = new Set(hidden.map(({ node }) => node));
  const uses = usesOf(script, binding)
    .filter(({ node }) => !hiddenNodes.has(node))
    .map((use): Touch => {
      const { kind, node, at, path, key } = use;
      const isChange = looksLikeChange(use);
      const isPrivate =
        isChange && path.length === 0 && assignments.length === 0 && isFresh(script, binding, use);
      return {
        ...certain(binding, node, "it is changed"),
        kind,
        at,
        changesResult: use.changesResult,
        looksLikeChange: isChange,
        isCertain: isPrivate || (kind === "write" && path.length === 0 && !importBehind(binding)),
        isPrivate,
        request: {
          kind,
          path,
          ...(kind !== "write" && key !== undefined && { method: key }),
        },
      };
    });
  return [...assignments, ...hidden, ...uses];
}

/** The call of a variable or of its method, or else the variable itself. */
function enclosingUse(identifier: Node): Node {
  const parent = withWrappers(identifier).parent!;
  return invocationOf(parent.type === "MemberExpression" ? parent : identifier) ?? identifier;
}

/** Functions of `process` that change what other code finds. */
const PROCESS_SETUP = new Map([
  ["process.loadEnvFile", "process.env"],
  ["process.chdir", "process.cwd"],
]);

export function globalChangesOf(script: Script): GlobalChange[] {
  const starts = new Map<string, Node[]>();
  for (const { identifier, binding, erased } of script.scopes.references) {
    if (binding || erased || /^(?:console|undefined|module|exports|arguments|require)$/.test(identifier.name))
      continue;
    // `new Map()` and `Math.max(a, b)` change no global, and are most of the uses.
    const parent = identifier.parent!;
    const isCalled =
      invocationOf(identifier) ??
      (isLanguageGlobal(identifier.name) && parent.type === "MemberExpression" && invocationOf(parent));
    if (isCalled) continue;
    if (!starts.get(identifier.name)?.push(identifier)) starts.set(identifier.name, [identifier]);
  }
  return [...starts].flatMap(([name, identifiers]) =>
    usesFrom(script, identifiers).flatMap((use): GlobalChange[] => {
      const keys = [name, ...use.path, use.kind === "write" ? (use.key ?? null) : null];
      const written = withoutGlobalObject(
        keys.slice(0, keys.includes(null) ? keys.indexOf(null) : undefined).join("."),
      );
      const byProcess = use.kind === "call" ? PROCESS_SETUP.get(`${written}.${use.key}`) : undefined;
      const isChange =
        use.kind === "write" ||
        (looksLikeChange(use) && !isLanguageGlobal(written) && !written.startsWith("process.std"));
      if (!isChange && !byProcess) return [];
      const path = byProcess ?? written;
      const { kind, node, at } = use;
      const touch = {
        kind,
        node,
        at,
        binding: undefined,
        name: path,
        verb: "it is changed",
        looksLikeChange: isChange,
        isCertain: false,
      };
      return [{ touch, path, addedMethod: /^\w+\.prototype\.(\w+)$/.exec(path)?.[1] }];
    }),
  );
}
