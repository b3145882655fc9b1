import { expectTypeOf } from "typefold/test";
import { test } from "vitest";
import { save } from "./store";

const saved = save({ name: "Ada", roles: ["admin"] });

test("a saved record has its own fields and the store's", () => {
  expectTypeOf(saved).resolves.toEqualTypeOf<{
    readonly id: number;
    created: Date;
    name: string;
    roles: string[];
  }>();
});

test("its id cannot be changed", () => {
  expectTypeOf(saved).resolves.not.toEqualTypeOf<{
    id: number;
    created: Date;
    name: string;
    roles: string[];
  }>();
});
