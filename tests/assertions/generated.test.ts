import { expect, test } from "vitest";
import { seeded } from "../support/random.ts";
import { compile, families } from "./compile.ts";
import { mutate, prelude, print, randomTree } from "./random-types.ts";

const firstSeed = Number(process.env.FUZZ_SEED ?? 1);
const rounds = Number(process.env.FUZZ_ROUNDS ?? 30);

const header = `import { expectTypeOf } from "typefold/test"; ${prelude}`;

test.each(families)("splitting keeps a type equal and one change does not, on TypeScript %s", (version) => {
  const random = seeded(firstSeed + families.indexOf(version));
  const lines = Array.from({ length: rounds }, () => {
    const tree = randomTree(random, 1 + random.below(4));
    const split = print(tree, random);
    const other = () => (random.chance(0.5) ? random : undefined);
    const assertion = (matcher: string, type: string) => {
      const [actual, expected] = random.chance(0.5) ? [split, type] : [type, split];
      return `expectTypeOf<${actual}>().${matcher}<${expected}>();`;
    };
    return [
      assertion("toEqualTypeOf", print(tree, other())),
      assertion("not.toEqualTypeOf", print(mutate(tree, random), other())),
    ];
  }).flat();

  const { errors } = compile(version, { "cases.ts": [header, ...lines].join("\n") });
  const withSource = (error: string) => `${error}\n${lines[Number(/\((\d+),/.exec(error)?.[1]) - 2]}`;
  expect(errors.map(withSource)).toEqual([]);
});
