// Finds the `comptime: { ... }` blocks of a script, and the parameters that each one reads.
import type { Script } from "../../conditionals/flags/script.ts";
import { FindingError } from "../../source/errors.ts";
import { contains } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import {
  isFunction,
  walk,
  withWrappers,
  type FunctionNode,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";

export interface ComptimeBlock {
  script: Script;
  /** The labelled statements at the top of the function. */
  statements: NodeOf<"LabeledStatement">[];
  owner: FunctionNode;
  /** The name that calls go through. Undefined for an unnamed default export. */
  binding: Binding | undefined;
  /** The parameters that the statements read, and those that their defaults read. */
  reads: Set<Binding>;
}

const isBlock = (node: Node): node is NodeOf<"LabeledStatement"> =>
  node.type === "LabeledStatement" && node.label.name === "comptime" && node.body.type === "BlockStatement";

const misplaced = (node: Node, message: string, help: string): FindingError =>
  new FindingError({ rule: "invalid-comptime", offset: node.start, message, help });

function ownerOf(statement: Node): FunctionNode {
  const body = statement.parent!;
  const before =
    body.type === "BlockStatement" ? body.body.filter((each) => each.end <= statement.start) : [];
  const leads = before.every((each) => isBlock(each) || ("directive" in each && each.directive));
  if (body.type === "BlockStatement" && isFunction(body.parent!) && leads) return body.parent;
  throw misplaced(
    statement,
    "A comptime block must be the first statement of a function.",
    "Move it there, or rename the label.",
  );
}

function bindingFor({ scopes }: Script, owner: FunctionNode, statement: Node): Binding | undefined {
  const holder = withWrappers(owner).parent!;
  const name =
    owner.type === "FunctionDeclaration"
      ? owner.id
      : holder.type === "VariableDeclarator"
        ? holder.id
        : undefined;
  const binding = name?.type === "Identifier" ? scopes.bindingOf(name) : undefined;
  if (binding ? !binding.references.some(({ writes }) => writes) : holder.type === "ExportDefaultDeclaration")
    return binding;
  throw misplaced(
    statement,
    "The calls of this function cannot be seen at build time, so its comptime block would never run.",
    "Put the block in a function declaration, or in a function held by a const. Methods and callbacks cannot have one.",
  );
}

function parametersRead(script: Script, owner: FunctionNode, statements: readonly Node[]): Set<Binding> {
  const reads = new Set<Binding>();
  const search = (node: Node): void => {
    for (const { binding, identifier, erased } of script.scopes.referencesIn(node)) {
      const isParameter = binding?.kind === "parameter" && binding.declarations[0] === owner;
      if (isParameter && !erased && script.text.keeps(identifier)) reads.add(binding);
    }
  };
  statements.forEach(search);
  for (const { identifier } of reads)
    search(owner.params.find((parameter) => contains(parameter, identifier))!);
  return reads;
}

export function findBlocks(script: Script): ComptimeBlock[] {
  if (!script.text.source.includes("comptime")) return [];
  const byOwner = new Map<FunctionNode, NodeOf<"LabeledStatement">[]>();
  walk(script.program, (node) => {
    if (!isBlock(node) || !script.text.keeps(node)) return true;
    const owner = ownerOf(node);
    byOwner.set(owner, [...(byOwner.get(owner) ?? []), node]);
    return false;
  });
  return Array.from(byOwner, ([owner, statements]) => ({
    script,
    statements,
    owner,
    binding: bindingFor(script, owner, statements[0]!),
    reads: parametersRead(script, owner, statements),
  }));
}
