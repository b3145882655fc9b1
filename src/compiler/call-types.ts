// What the compiler adapters share to find call expressions and print their types.

/** NoTruncation, UseFullyQualifiedType and InTypeAlias, which have the same values in every compiler. */
export const PRINT_FLAGS = 1 | 64 | 8_388_608;

interface TreeNode<Node> {
  kind: number;
  pos: number;
  end: number;
  forEachChild<Result>(visit: (child: Node) => Result): Result | undefined;
}

/** The node of a kind that ends at an offset. */
export function nodeEndingAt<Node extends TreeNode<Node>>(
  parent: Node,
  kind: number,
  end: number,
): Node | undefined {
  if (parent.kind === kind && parent.end === end) return parent;
  return parent.forEachChild((child) =>
    child.pos < end && end <= child.end ? nodeEndingAt(child, kind, end) : undefined,
  );
}
