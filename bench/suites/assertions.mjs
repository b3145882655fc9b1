// Counts the type instantiations that `tsc --extendedDiagnostics` reports for 1,000 passing assertions.
// The count does not depend on the machine.
//
// Each assertion has keys and literals of its own, so that the compiler's caches cannot answer one from
// another. Five shapes take turns: a record, a nested record, a function, a union, and a promise of an
// array. Each has an intersection on one side, which plain expect-type rejects, so that contender gets
// the merged type on both sides.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { repository, scratch } from "../measure.mjs";

const shapes = [
  (n, join) => join(`id${n}: number; name: string`, `tags: string[]; active?: boolean`),
  (n, join) =>
    `{ user${n}: ${join(`id: ${n}; name: string`, `address: { city: string; zip${n}: number }`)}; total: number }`,
  (n, join) =>
    `(input: ${join(`id${n}: string`, `force?: boolean`)}, retries: number) => { ok${n}: boolean }`,
  (n, join) => `${join(`kind: "a${n}"`, `value: number`)} | { kind: "b${n}"; error: string } | null`,
  (n, join) => `Promise<Array<${join(`id${n}: number`, `readonly created: Date; note: string | null`)}>>`,
];
const split = (first, second) => `({ ${first} } & { ${second} })`;
const merged = (first, second) => `{ ${first}; ${second} }`;

const contenders = {
  typefold: { from: "typefold/test", matcher: "toEqualTypeOf", join: split },
  branded: { from: "expect-type", matcher: "branded.toEqualTypeOf", join: split },
  plain: { from: "expect-type", matcher: "toEqualTypeOf", join: merged },
};

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2022",
  lib: ["es2022"],
  module: "preserve",
  types: [],
};

/** The instantiations that checking `count` assertions takes. */
export function instantiations(contender, count, compiler = "ts5") {
  const { from, matcher, join } = contenders[contender];
  const lines = Array.from({ length: count }, (_, n) => {
    const shape = shapes[n % shapes.length];
    return `expectTypeOf<${shape(n, join)}>().${matcher}<${shape(n, merged)}>();`;
  });
  const cwd = scratch({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "cases.ts": [`import { expectTypeOf } from "${from}";`, ...lines].join("\n"),
  });
  const tsc = path.join(repository, "node_modules", compiler, "bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "--extendedDiagnostics"], {
    cwd,
    encoding: "utf8",
  });
  if (status !== 0)
    throw new Error(`The assertions for ${contender} do not compile:\n${stdout.slice(0, 2000)}`);
  return Number(/^Instantiations:\s+(\d+)/m.exec(stdout)[1]);
}

const millions = (count) => `${(count / 1e6).toFixed(2)} million`;

export default async function run() {
  const rows = Object.entries({ 5.9: "ts5", 7.1: "typescript" }).map(([version, compiler]) => {
    const [typefold, branded, plain] = Object.keys(contenders).map((name) =>
      instantiations(name, 1000, compiler),
    );
    return {
      work: `1,000 type assertions on TypeScript ${version}, instantiations against expect-type's .branded`,
      ratio: typefold / branded,
      detail: `typefold ${millions(typefold)}, .branded ${millions(branded)}, plain expect-type ${millions(plain)}`,
    };
  });
  const [small, large] = [1000, 10_000].map((count) => instantiations("typefold", count, "typescript"));
  const growth = {
    work: "10,000 type assertions against 1,000, instantiations",
    ratio: large / small,
    detail: `${millions(large)} against ${millions(small)}`,
  };
  return [...rows, growth];
}
