import { flag, makePrecompiled, precompile, redeclare, type Placeholder, type Precompiled } from "typefold";
import { expectTypeOf } from "typefold/test";

declare const anything: any;
declare const boxed: Precompiled<{ a: 1 }>;

expectTypeOf(precompile(() => 1 + 1)).toEqualTypeOf<number>();
expectTypeOf(precompile({ a: [1] })).toEqualTypeOf<{ a: number[] }>();
expectTypeOf(precompile(async () => "a".repeat(2))).toEqualTypeOf<Promise<string>>();
expectTypeOf(precompile(boxed)).toEqualTypeOf<{ a: 1 }>();
expectTypeOf(precompile(() => boxed)).toEqualTypeOf<{ a: 1 }>();
expectTypeOf(precompile(async () => boxed)).toEqualTypeOf<Promise<{ a: 1 }>>();
expectTypeOf(precompile(() => anything)).toBeAny();
expectTypeOf(makePrecompiled([1])).toEqualTypeOf<Precompiled<number[]>>();
expectTypeOf(boxed).not.toHaveProperty("a");

expectTypeOf(flag("DEBUG")).toEqualTypeOf<boolean>();
expectTypeOf(flag<"web" | "node">("PLATFORM")).toEqualTypeOf<"web" | "node">();
expectTypeOf(flag("LIMIT", 10)).toEqualTypeOf<number>();
// @ts-expect-error
flag<string>("NAME", 1);

// This project has the DOM's types, and not Node's.
expectTypeOf<Placeholder<"URL", { href: string }>>().toEqualTypeOf<URL>();
expectTypeOf<Placeholder<"Buffer", Uint8Array>>().toEqualTypeOf<Uint8Array>();
expectTypeOf<Placeholder<"Buffer">>().toBeUnknown();
expectTypeOf<Placeholder<"parseInt", string>>().toEqualTypeOf<string>();
expectTypeOf<Placeholder<"Math", string>>().toEqualTypeOf<string>();

export function redeclared(loose: any, user: { id: 1 }, holder: { body: unknown }, count: number): void {
  redeclare<string[]>(loose);
  expectTypeOf(loose).toEqualTypeOf<string[]>();

  expectTypeOf(user).toEqualTypeOf<{ id: 1 }>();
  redeclare<{ name: string }>(user);
  expectTypeOf(user).toEqualTypeOf<{ id: 1; name: string }>();

  redeclare<Date>(holder.body);
  expectTypeOf(holder.body).toEqualTypeOf<Date>();

  // It adds to a type and cannot override it.
  redeclare<string>(count);
  expectTypeOf(count).toBeNever();
}

export function inClosures(input: unknown): () => void {
  const kept = input;
  var lost = input;
  redeclare<string>(kept);
  redeclare<string>(lost);
  return () => {
    expectTypeOf(kept).toBeString();
    expectTypeOf(lost).toBeUnknown();
  };
}
