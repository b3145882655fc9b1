// Finds the syntax at the offset of a compiler's error.
import { ancestorsOf, walk, type Node, type Program } from "../../source/syntax.ts";

/** The innermost node that holds an offset. */
export function nodeAt(program: Program, offset: number): Node {
  let found: Node = program;
  walk(program, (node) => {
    const isAround = node.start <= offset && offset < node.end;
    if (isAround) found = node;
    return isAround || node === program;
  });
  return found;
}

const TYPE_SYNTAX =
  /^TS(?:Type(?:Annotation|Reference|Query|Literal|AliasDeclaration|Parameter\w*)|InterfaceDeclaration|ImportType|IndexedAccessType|ClassImplements|DeclareFunction)$/;

/** Whether `node` is part of a type, so that nothing of it is left at run time. */
export const isInType = (node: Node): boolean =>
  [node, ...ancestorsOf(node)].some(
    (each) =>
      TYPE_SYNTAX.test(each.type) ||
      ("declare" in each && each.declare === true) ||
      (each.type === "ImportDeclaration" && each.importKind === "type") ||
      ("source" in each && each.source !== null && "exportKind" in each && each.exportKind === "type"),
  );
