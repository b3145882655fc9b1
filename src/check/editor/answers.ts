// Lets synchronous code ask a compiler that may answer later.
// tsserver cannot wait and TypeScript 7 cannot answer at once, yet both editors run the same code: where an
// answer is missing, the code is abandoned, and run again once the answer is there.
import { remembered } from "../../source/remembered.ts";

class AnswerPending extends Error {
  readonly arrival: Promise<unknown>;

  constructor(arrival: Promise<unknown>) {
    super("The compiler has not answered yet. Run this code under `withAnswers`.");
    this.arrival = arrival;
  }
}

/** Asks each question once. Where `ask` returns a promise, the caller must run under `withAnswers`. */
export function answered<Question, Answer>(
  ask: (question: Question) => Answer | Promise<Answer>,
): (question: Question) => Answer {
  const stateOf = remembered((question: Question): { answer: Answer | Promise<Answer> } => {
    const state = { answer: ask(question) };
    // A failure is heard by whoever awaits the promise.
    if (state.answer instanceof Promise)
      state.answer.then((answer: Answer) => (state.answer = answer)).catch(() => {});
    return state;
  });
  return (question) => {
    const { answer } = stateOf(question);
    if (answer instanceof Promise) throw new AnswerPending(answer);
    return answer;
  };
}

/** Runs `attempt` until it has every answer that it needs. It must change nothing but caches. */
export async function withAnswers<Result>(attempt: () => Result): Promise<Result> {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof AnswerPending)) throw error;
      await error.arrival;
    }
  }
}
