// Lets one piece of code question a compiler that answers at once (5 and 6) or later (7).

/** A computation that yields each promise that it waits for. With a synchronous compiler it never yields. */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

/** `yield* wait(answer)` is the `await` of such a computation. */
export function* wait<Value>(answer: Value | Promise<Value>): Steps<Value> {
  return answer instanceof Promise ? ((yield answer) as Value) : answer;
}

/** Runs the steps as far as it can now. The result is a promise only if one of them had to wait. */
export function runSteps<Result>(steps: Steps<Result>): Result | Promise<Result> {
  const finish = async (next: IteratorResult<Promise<unknown>, Result>): Promise<Result> => {
    while (!next.done) next = steps.next(await next.value);
    return next.value;
  };
  const first = steps.next();
  return first.done ? first.value : finish(first);
}

/** Maps the items side by side, so that a server gets their requests in batches. */
export function* mapSteps<Item, Result>(
  items: readonly Item[],
  each: (item: Item, index: number) => Steps<Result>,
): Steps<Result[]> {
  const results = items.map((item, index) => runSteps(each(item, index)));
  return results.some((result) => result instanceof Promise)
    ? yield* wait<Result[]>(Promise.all(results))
    : (results as Result[]);
}
