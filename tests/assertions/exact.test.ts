// The comparison of the checker's own types, on pairs whose answer is known.
import { parseSync } from "oxc-parser";
import { beforeAll, describe, expect, test } from "vitest";
import type { CompilerVersion } from "../support/project.ts";
import { seeded } from "../support/random.ts";
import { versions } from "./compile.ts";
import { differentPairs, equalPairs, prelude } from "./exact-pairs.ts";
import { bothWays, checkExactly, IMPORT, type ExactResult } from "./exact.ts";
import * as random from "./random-types.ts";
import { readTypetest } from "./typetests.ts";

/** A file of `typetests/`, with its `equal` and `different` calls written as assertions. */
function asAssertions(name: string, version: CompilerVersion): string {
  const text = readTypetest(name, version);
  const statements = parseSync(name, text).program.body.map((statement) => {
    const source = text.slice(statement.start, statement.end);
    const call = statement.type === "ExpressionStatement" && statement.expression;
    if (!call || call.type !== "CallExpression") return source;
    const [a, b] = call.typeArguments!.params.map(({ start, end }) =>
      text.slice(start, end).replace(/\s+/g, " "),
    );
    if (!source.startsWith("every")) return bothWays(a!, b!, source.startsWith("equal"));
    const places = [.../^interface Places.*?^}/ms.exec(text)![0].matchAll(/^ {2}(\w+): /gm)].map(
      ([, place]) => place,
    );
    const not = source.includes("true>") ? "" : ".not";
    return places
      .map(
        (place) =>
          `expectTypeOf<Places<${a}>["${place}"]>()${not}.toEqualTypeOf<Places<${b}>["${place}"]>();`,
      )
      .join("\n");
  });
  return [IMPORT, ...statements].join("\n");
}

function listed(version: CompilerVersion): string {
  const assertions = [equalPairs, differentPairs].flatMap((pairs) =>
    pairs
      .filter(([, , since = version]) => since <= version)
      .map(([a, b]) => bothWays(a, b, pairs === equalPairs)),
  );
  return [IMPORT, prelude, ...assertions].join("\n");
}

function generated(version: CompilerVersion): string {
  const source = seeded(Number(process.env.FUZZ_SEED ?? 1) + versions.indexOf(version));
  const assertions = Array.from({ length: Number(process.env.FUZZ_ROUNDS ?? 40) }, () => {
    const tree = random.randomTree(source, 1 + source.below(5), "exact");
    const split = random.print(tree, source);
    const other = () => (source.chance(0.5) ? source : undefined);
    return [
      bothWays(split, random.print(tree, other()), true),
      bothWays(split, random.print(random.mutate(tree, source), other()), false),
    ];
  });
  return [IMPORT, random.prelude, ...assertions.flat()].join("\n");
}

const TYPETESTS = ["functions.ts", "lists.ts", "nominal.ts", "objects.ts", "places.ts", "unions.ts"];

describe.each(versions)("on TypeScript %s", (version) => {
  // 5.4 and 5.9 are read by the same code as 5.0 and 6.0.
  const borrowed = version === "5.4" || version === "5.9" ? [] : TYPETESTS;
  const files: Record<string, string> = {
    ...Object.fromEntries(borrowed.map((name) => [name, asAssertions(name, version)])),
    "listed.ts": listed(version),
    "generated.ts": generated(version),
  };
  let results: Record<string, ExactResult>;
  beforeAll(async () => {
    const options = { lib: ["esnext", "dom"], allowImportingTsExtensions: true };
    results = await checkExactly(
      version,
      { ...files, "support.ts": readTypetest("support.ts", version) },
      options,
    );
  }, 120_000);

  test.each(Object.keys(files))("every pair of %s gets the right answer", (name) => {
    expect(results[name]!.findings).toEqual([]);
    expect(results[name]!.count).toBe(files[name]!.split("toEqualTypeOf").length - 1);
  });
});
