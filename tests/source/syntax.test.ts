import { expect, test } from "vitest";
import { Scopes } from "../../dist/src/source/scopes.js";
import { parse } from "../../dist/src/source/syntax.js";

test.each([
  ["", "[", "1"],
  ["", "!", "a"],
  ["", "1+", "1"],
  ["", "'a' +\n", "1"],
  ["a", "\n.b(c, d)", ""],
  ["", "a=>", "1"],
  ["", "a ? b : ", "c"],
  ["", "typeof ", "a"],
  ["", "<a>\n", ""],
  ["", "if (a) b;\nelse ", "c"],
  ["type A = ", "B<", "C"],
  ["", "`${", ""],
  ["a", "()", ""],
])("%j, then 100,000 times %j, is refused and does not crash the parser", (start, piece, end) => {
  expect(() => parse(start + piece.repeat(100_000) + end, "tsx")).toThrow("nests more than 1500 levels");
});

test("text that only looks deep is read", () => {
  expect(parse(`const a = "${"(+".repeat(10_000)}";`, "ts").errors).toEqual([]);
});

test("names lead to their declarations, values and types apart", () => {
  const code = `import a from "a"; type b = 1; const c: b = a;
    function d<e>(f: e, g = f) { var h; { let a; a; } h = b; return <I a={c} />; }
    type J<K> = K extends (infer L)[] ? L : L; class M { [c]() { return M; } } enum N { O, P = O }
    label: for (const { q, r: [s = q] } of t.u) break label;`;
  const found = new Scopes(parse(code, "tsx").program).references.map(
    ({ identifier, binding, writes }) =>
      `${identifier.name}${writes ? "=" : ""}:${binding?.kind ?? "global"}`,
  );
  expect(found.join(" ")).toBe(
    "b:type a:import e:type-parameter f:parameter a:let h=:var b:global I:global c:const K:type-parameter L:type-parameter L:global c:const M:class O:enum-member q:const t:global",
  );
});
