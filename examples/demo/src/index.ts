import { flag, precompile } from "typefold";
import { primesBelow } from "./primes";
// #if PLATFORM === "node"
import { format } from "node:util";
import type { Observer } from "rxjs";
// #endif

const primes = precompile(primesBelow(30));

export function greet(name: string): string {
  if (flag("DEBUG")) console.log("greeting", name);
  // #if PLATFORM === "node"
  return format("Hello, %s, from Node. Primes: %j", name, primes);
  // #else
  return `Hello, ${name}, from the web. Primes: ${primes}`;
  // #endif
}

// #if PLATFORM === "node"
// A mistake on purpose: rxjs is only a dev dependency, so consumers cannot see this type.
export const greetTo = (observer: Observer<string>): void => observer.next(greet("you"));
// #endif
