// Stops a replayed statement before it calls anything but the language's functions and its own module's.
import { types } from "node:util";
import { isBuiltIn, sourceOf } from "./built-ins.ts";
import { CALLS_BACK } from "../language.ts";

interface OwnCode {
  /** Whether a slice holds this text, and so has its calls guarded too. */
  isInSlice(source: string): boolean;
}

let active: { code: OwnCode; reason?: string } | undefined;

const isPromiseMethod = (fn: unknown): boolean =>
  fn === Promise || ["then", "catch", "finally"].some((name) => fn === Reflect.get(Promise.prototype, name));

function check(fn: unknown): void {
  if (typeof fn !== "function" || !active) return;
  // What a promise runs, it runs after the guard is gone.
  const waits = isPromiseMethod(fn) || types.isAsyncFunction(fn);
  const isKnown = isBuiltIn(fn) ? fn !== Math.random && fn !== Date.now : active.code.isInSlice(sourceOf(fn));
  if (isKnown && !waits) return;
  // Kept here, since the statement may catch the error.
  const why = isKnown ? "is asynchronous" : "is neither built in nor of this module";
  active.reason ??= `calls ${fn.name ? `\`${fn.name}\`` : "a function"}, which ${why}`;
  throw new Error(active.reason);
}

export function callee(fn: unknown): unknown {
  check(fn);
  return fn;
}

/** Stands in for the object of one method call. */
export function receiver(object: unknown): unknown {
  if (!active || object === undefined || object === null) return object;
  const get = (_: unknown, key: string): unknown => {
    const method = (object as Record<string, unknown>)[key];
    if (typeof method !== "function") return method;
    // The bundle prints it when the statement runs there.
    if (object === console) return () => undefined;
    check(method);
    if (typeof object === "function" && /^(?:call|apply|bind)$/.test(String(key))) check(object);
    return (...args: unknown[]): unknown => {
      if (isBuiltIn(method) && (CALLS_BACK.has(key) || object === Reflect || object === JSON))
        args.forEach(check);
      return Reflect.apply(method, object, args);
    };
  };
  return new Proxy({}, { get });
}

/** Gives the reason if `work` had to be stopped. */
export function runGuarded(code: OwnCode, work: () => unknown): string | undefined {
  const guard: NonNullable<typeof active> = (active = { code });
  try {
    work();
  } catch (error) {
    guard.reason ??= `throws at build time (${String(error)})`;
  } finally {
    active = undefined;
  }
  return guard.reason;
}
