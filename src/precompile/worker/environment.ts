// Gives the worker the build's environment and the bundler's `define`, and notes which of them are read.
import vm from "node:vm";
import type { RealmSetup } from "../protocol.ts";

const read = new Set<string>();
let reported = 0;

/** The names that were read for the first time since the last call. */
export function takeVariables(): string[] {
  return read.size === reported ? [] : [...read].slice(reported, (reported = read.size));
}

/** For each entry of `define`, a getter named by its position, since esbuild takes a name but no expression. */
export function definedValues(define: RealmSetup["define"]): object {
  const values = {};
  for (const [index, code] of Object.values(define).entries())
    Object.defineProperty(values, `value${index}`, { get: (): unknown => vm.runInThisContext(`(${code})`) });
  return values;
}

/** Packages are not compiled, so they find the defined names as globals. */
function defineGlobal(name: string, code: string): void {
  const set = (value: unknown): void =>
    void Object.defineProperty(globalThis, name, { value, writable: true });
  const get = (): unknown => (read.add(`define ${name}`), JSON.parse(code));
  Object.defineProperty(globalThis, name, { get, set, configurable: true });
}

export function applySetup({ cwd, processEnv, define }: RealmSetup): void {
  process.chdir(cwd);
  const { env } = process;
  for (const name of Object.keys(env)) if (!Object.hasOwn(processEnv, name)) delete env[name];
  for (const [name, value] of Object.entries(processEnv)) if (env[name] !== value) env[name] = value;
  const note = (name: string | symbol): void => void (typeof name === "string" && read.add(name));
  process.env = new Proxy(env, {
    get: (_, name) => (note(name), Reflect.get(env, name) as unknown),
    has: (_, name) => (note(name), Reflect.has(env, name)),
    ownKeys: () => (note("*"), Reflect.ownKeys(env)),
    // Node accepts an assignment only on the real object.
    set: (_, name, value) => Reflect.set(env, name, value),
  });
  for (const [name, code] of Object.entries(define))
    if (
      /^[\w$]+$/.test(name) &&
      !(name in globalThis) &&
      /^(?:true|false|null|-?\d[\d.]*|".*"|[[{]".*)$/s.test(code)
    )
      defineGlobal(name, code);
}
