import { different, equal, type Down, type Frozen, type Merged, type Split } from "./support.ts";

equal<[left: 1, right: Split], [1, Merged]>();
equal<readonly Split[], ReadonlyArray<Merged>>();
equal<[...Split[]], Merged[]>();
equal<[], []>();
equal<Split[] & { tag: 1 } & { more: 2 }, Merged[] & { tag: 1; more: 2 }>();
different<readonly Split[], Merged[]>();
different<readonly [Split], [Merged]>();
different<readonly [], []>();
different<[Split], Merged[]>();
different<[Split], [Merged, Merged?]>();
different<[Split], { 0: Merged; length: 1 }>();
different<[0, 1?], [0, 1 | undefined]>();
different<[1?], 1[]>();
different<[1?, ...1[]], 1[]>();
different<[any?, ...any[]], any[]>();
different<[1, ...1[]], 1[]>();
different<[1, ...1[]], [...1[], 1]>();
different<[...1[], 1], [...1[], 1, 1]>();
different<[...0[], any, 1], [...0[], 1, any]>();
different<[any, 1], [1, any]>();
different<[any, ...1[]], [1, ...any[]]>();
different<[...any[], 1], [...1[], any]>();
different<[...any[], 1] & { tag: 1 }, [...1[], any] & { tag: 1 }>();
different<[unknown, ...Merged[]] & { tag: 1 }, [unknown, ...Frozen[]] & { tag: 1 }>();
different<string[] & { tag?: 1 }, string[]>();
different<string[], ArrayLike<string>>();
different<string[], RegExpMatchArray>();
different<readonly string[], TemplateStringsArray>();

// Other containers
different<Promise<Split>, PromiseLike<Merged>>();
different<Promise<Split>, Promise<any>>();
different<Promise<Promise<1>>, Promise<1>>();
different<Promise<1> & { tag?: 1 }, Promise<1>>();
different<Promise<Merged> & Promise<Frozen>, Promise<Merged>>();
different<Promise<1>, Readonly<Promise<1>>>();
different<Map<1, any>, Map<any, 1>>();
different<Map<1, 1>, ReadonlyMap<1, 1>>();
different<Map<1, 1>, Readonly<Map<1, 1>>>();
different<Set<1>, ReadonlySet<1>>();
different<Iterable<1>, IterableIterator<1>>();
different<Iterable<1, any>, Iterable<1, void>>(); // since 5.6
different<Generator<1, any>, Generator<1, void>>();
different<Generator<1>, AsyncGenerator<1>>();

// A subtype that overrides a member
interface Picky extends Promise<1> {
  catch: ((this: Date) => never) & Promise<1>["catch"];
}
interface Bound extends Array<1> {
  pop(this: Date): 1 | undefined;
}
different<Picky, Promise<1>>();
different<Bound, 1[]>();
different<Bound & Split, 1[] & Merged>();

// A tuple with a rest element, in an intersection
equal<[1, ...2[]] & Split, [1, ...2[]] & Merged>();
equal<[Split, ...2[]] & { tag: 1 }, [Merged, ...2[]] & { tag: 1 }>();
different<[unknown, ...Down<6, 1>[]] & { tag: 1 }, [unknown, ...Down<6, 2>[]] & { tag: 1 }>();
