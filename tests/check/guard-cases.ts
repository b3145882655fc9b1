// Each case is one file, checked in the profiles of ENVIRONMENTS. See marked.ts for the `//!` marks.
import { installedPackage } from "../imports/packages.ts";

export const SUPPORT = {
  "src/env/tests.ts": `
    import { flag } from "typefold";
    export const isBrowser = typeof window !== "undefined";
    const server = flag("SERVER");
    export { server as isServer };
    export const hasDom = () => typeof document === "object";
    export let mutable = typeof window !== "undefined";
    export const change = () => (mutable = true);
    export const env = { isBrowser, nested: { dom: hasDom() }, changed: isBrowser, assigned: { dom: isBrowser } };
    export const frozen = Object.freeze({ isServer: !isBrowser, get isClient() { return isBrowser; }, has() { return isBrowser; } });
    export class Platform { static readonly isBrowser = isBrowser; static loose = isBrowser; }
    export namespace Runtime { export const isBrowser = typeof document !== "undefined"; }
    export function assertBrowser(what: string) { if (!isBrowser) throw new Error(what); }
    export function checkBrowser() { if (!isBrowser) console.log("no"); }
    export function invariant(test: unknown): asserts test { if (!test) throw new Error(); }
    export const width = isBrowser ? window.innerWidth : 80;
    // #if SERVER
    export const onServer: boolean = true;
    // #else
    export const onServer: boolean = false;
    // #endif
    export default !isBrowser;`,
  "src/env/index.ts": `export * from "./loop"; export * from "./tests";`,
  "src/env/change.ts": `import { env as other } from "./tests"; other.changed = true;`,
  "src/env/meta.d.ts": `interface ImportMeta { readonly env: { SSR: boolean; OTHER: boolean } }`,
  ...installedPackage("plain", {
    "index.d.ts": "export declare const isBrowser: boolean, isNode: boolean, isOnline: boolean;",
    "index.js": `export * from "./env.js"; export const isOnline = Math.random() > 0;`,
    "env.js": `var isBrowser = !!(typeof window !== "undefined" && window.document && window.document.createElement);
      var isNode = typeof process !== "undefined" && process.versions != null && process.versions.node != null;
      export { isBrowser, isNode };`,
  }),
  ...installedPackage(
    "common",
    {
      "index.d.ts": "export declare const hasWindow: boolean, later: boolean;",
      "index.js": `exports.hasWindow = exports.later = void 0; exports.hasWindow = typeof window === "object";
        exports.later = typeof window === "object"; setTimeout(() => { exports.later = true; });`,
    },
    { type: "commonjs" },
  ),
  ...installedPackage(
    "by-condition",
    {
      "index.d.ts": "export declare const BROWSER: boolean;",
      "yes.js": "export const BROWSER = true;",
      "no.js": "export const BROWSER = false;",
    },
    { exports: { types: "./index.d.ts", browser: "./yes.js", default: "./no.js" } },
  ),
  ...installedPackage(
    "umd",
    {
      "index.d.ts": "declare const all: { isServer: boolean }; export = all;",
      "index.js": `(function () { var all = { isServer: typeof window === "undefined" || "Deno" in globalThis };
        if (typeof module !== "undefined") module.exports = all; else window.all = all; })();`,
    },
    { type: "commonjs" },
  ),
  "src/env/loop.ts": `export * from "./index";`,
  "src/env/globals.d.ts": `
    // #if SERVER
    declare var untyped: any;
    declare var sometimes: { run(): void } | undefined;
    // #endif`,
};

export const GUARDS: Record<string, string> = {
  "if and else": `
    if (typeof window !== "undefined") { document.title = location.href; } else { process.cwd(); }
    if (typeof process === "undefined") alert(1); else Buffer.from("");`,
  "operand order, loose and template comparisons": `
    if ("undefined" !== typeof window) alert(1);
    if ("undefined" == typeof window) process.cwd();
    if (typeof (window) != \`undefined\`) alert(1);
    if (!(typeof /* why */ window === "undefined")) alert(1);
    if (typeof window < "u") alert(1);`,
  "object and function": `
    typeof window === "object" ? alert(1) : process.cwd();
    typeof alert === "function" ? alert(1) : process.cwd();
    typeof HTMLElement !== "function" ? process.cwd() : alert(1);
    typeof require === "function" ? process.cwd() : alert(1);
    typeof __dirname === "string" ? process.cwd() : alert(1);`,
  "the wrong kind is no guard": `
    if (typeof window === "function") {} else
      process.cwd(); //! browser`,
  "and, or": `
    typeof window !== "undefined" && alert(1);
    typeof window === "undefined" || alert(1);
    if (Math.random() && typeof window !== "undefined") alert(1);
    if (typeof window !== "undefined" && window.innerWidth > 1 && document.hidden) alert(1);
    if (typeof window !== "undefined" || Math.random())
      alert(1); //! node
    if (typeof window !== "undefined" && Math.random()) {} else
      process.cwd(); //! browser`,
  "early exits": `
    function a() { if (typeof window === "undefined") return; alert(1); }
    function b() { if (typeof window === "undefined") { console.log(); throw new Error(); } alert(1); }
    function c() { for (;;) { if (typeof window === "undefined") continue; alert(1); } }
    function d() { if (typeof window !== "undefined") {} else return; alert(1); }
    function e() { { if (typeof window === "undefined") return; } alert(1); }
    function f(x: 1) { if (typeof window === "undefined") { if (x) return; else throw x; } alert(1); }
    function g(x: 1) { if (x || typeof window === "undefined") return; alert(1); }
    function h() { if (typeof window === "undefined") process.exit(1); alert(1); }
    function i() { try { if (typeof window === "undefined") return; } finally {} alert(1); }
    function j() { if (typeof window === "undefined") return; return () => alert(1); }`,
  "exits that may not happen": `
    function a(x: 1) { if (typeof window === "undefined") { if (x) return; } alert(1); } //! node
    function b() { for (const x of [1]) { if (typeof window === "undefined") break; } alert(1); } //! node
    function c() { out: { if (typeof window === "undefined") break out; } alert(1); } //! node
    function d() { try { if (typeof window === "undefined") throw 1; } catch {} alert(1); } //! node
    function e() { [1].forEach(() => { if (typeof window === "undefined") return; }); alert(1); } //! node
    function f() { alert(1); if (typeof window === "undefined") return; } //! node
    function g(x: 1) { if (x && typeof window === "undefined") return; alert(1); } //! node`,
  "hoisted functions": `
    function outer() {
      early();
      if (typeof window === "undefined") return;
      late();
      function late() { alert(1); }
      function indirect() { alert(1); } //! node
      function early() { indirect(); }
    }`,
  "a throw at the top": `
    if (typeof window === "undefined") throw new Error();
    import { missing } from "./env"; //! browser,node
    export const width = innerWidth;`,
  "a guard in a const": `
    const isBrowser = typeof window !== "undefined";
    const isNode = !isBrowser, kind = typeof window;
    function a() { if (isNode) return process.cwd(); return location.href; }
    if (kind === "object") alert(1);
    let later = typeof window !== "undefined";
    if (later) alert(1); //! node
    later = true;
    let settled = typeof window !== "undefined";
    if (settled) alert(1);
    if (Math.random()) { var skipped = typeof window === "undefined"; }
    if (!skipped!) alert(1); //! node
    function b(isBrowser: boolean) { if (isBrowser) alert(1); } //! node`,
  "a guard in another file or a function": `
    import isNode, { isBrowser as dom, mutable } from "./env/tests.js";
    import * as env from "./env";
    import { hasDom, isServer } from "~/env";
    function local() { return typeof window !== "undefined"; }
    function loops(): boolean { return loops(); }
    dom ? alert(1) : process.cwd();
    isNode ? process.cwd() : alert(1);
    if (env.isBrowser) alert(1);
    if (isServer) process.cwd();
    if (hasDom()) alert(1);
    if (local()) alert(1);
    if (hasDom.name) alert(1); //! node
    if (loops()) alert(1); //! node
    if (mutable) alert(1); //! node`,
  flags: `
    import { flag, flag as renamed } from "typefold";
    flag("SERVER") ? process.cwd() : alert(1);
    if (renamed<string>("PLATFORM") === "web") alert(1);
    function a() { if (!flag("SERVER")) return; process.cwd(); }
    switch (flag<string>("PLATFORM")) {
      case "web": alert(1); break;
      case "node": process.cwd();
      default: process.cwd();
    }
    if (flag("SERVER")) alert(1); //! node
    if (flag("UNSET", Math.random() > 0)) alert(1); //! node
    flag("UNSET"); //! browser,node
    if (flag("SERVER")) flag("UNSET"); //! node
    ["SERVER"].map((name) => flag(name)); //! browser,node
    const escaped = [flag]; //! browser,node`,
  "tests on globalThis": `
    if (typeof globalThis.document !== "undefined") alert(1);
    if ("document" in globalThis) alert(1); else process.cwd();
    while (typeof window !== "undefined") alert(1);`,
  "declared types": `
    if (typeof untyped !== "undefined") process.cwd(); else alert(1);
    if (typeof sometimes !== "undefined") process.cwd();
    else alert(1); //! node`,
  "errors under a guard": `
    if (typeof window !== "undefined") {
      window.innerWidht; //! browser
      process.cwd(); //! browser
    } else {
      window.innerWidth; //! node
    }
    window.innerWidth; //! node`,
  "a comparison with undefined": `
    if (window !== undefined) {} //! node`,
  "a name that no profile declares": `
    if (typeof windwo !== "undefined") {} //! browser,node`,
  "a local name": `
    function a(window?: object) { if (typeof window !== "undefined") alert(1); } //! node`,
  "a type position": `
    type Window = typeof window;
    function a(element: HTMLElement, stream: NodeJS.ReadableStream): Buffer | globalThis.MouseEvent | void {}
    interface Key extends JsonWebKey {}
    interface Wider extends Key {}
    const b = (key: Wider, event: MessageEvent<string>) => key.kty;
    import type { Server } from "node:http";
    import { Socket } from "node:net";
    import { Stream } from "node:stream"; //! browser
    let socket: Socket, stream = new Stream();
    let c: import("node:fs").Stats, d = {} as Element;
    declare global { interface Window { app: 1 } }
    const g = (win: Window) => win.app + win.innerWidth;
    let typo: HTMLElemnt; //! browser,node
    class Real extends HTMLElement {} //! node
    const e = (value: unknown) => value instanceof HTMLElement; //! node
    const f = (key: Wider) => key.ktyy; //! browser,node`,
  "reads of the global object": `
    export const debug = globalThis.process?.env.DEBUG === "1", title = globalThis.document?.title ?? "";
    if (globalThis.document) alert(1); else process.cwd();
    globalThis.window !== undefined ? alert(1) : process.cwd();
    globalThis["document"]?.title;
    globalThis.alert?.(1);
    globalThis.process && globalThis.process.cwd();
    const root = globalThis, node = root.process, { document: page } = globalThis;
    if (node) node.cwd();
    if (page != null) alert(page.title);
    export const either = globalThis.window ?? globalThis.global, maybe: object | undefined = globalThis.localStorage;
    if (Reflect.has(globalThis, "document") && !!globalThis.document) alert(1);
    if (typeof window !== "undefined" && window.process?.pid) alert(1);
    const expects = (): Document | undefined => globalThis.document;
    Object.prototype.toString.call(globalThis.process);
    const forgets = () => globalThis.document; //! node
    globalThis.process.cwd(); //! browser
    (globalThis.process?.env).HOME; //! browser
    const env = globalThis.process?.env; //! browser
    env.HOME;
    export const exported = globalThis.document; //! node
    const { location } = globalThis; //! node
    location.href;
    globalThis.procss?.env; //! browser,node
    if (!globalThis.document) alert(1); //! node
    window?.innerWidth; //! node
    if (globalThis.frameElement) {} else process.cwd(); //! browser`,
  "the search for the global object": `
    const a: object = typeof self !== "undefined" ? self : typeof window !== "undefined" ? window : global;
    const b = typeof globalThis !== "undefined" ? globalThis : typeof window !== "undefined" ? window : typeof global !== "undefined" ? global : self;
    const c = (typeof self == "object" && self) || (typeof global == "object" && global) || {};
    function d() { if (typeof self !== "undefined") return self; if (typeof window !== "undefined") return window; return global; }
    const e = typeof self !== "undefined" ? self : window; //! node
    if (typeof window !== "undefined" && typeof requestIdleCallback !== "function") process.nextTick(d); //! browser`,
  "what a bundler defines": `
    import.meta.env.SSR ? process.cwd() : alert(1);
    const { SSR } = import.meta.env, isClient = !import.meta.env?.SSR;
    if (SSR) process.cwd();
    if (isClient) alert(1);
    if (import.meta.env.SSR) alert(1); //! node
    if (import.meta.env.OTHER) alert(1); //! node`,
  "a guard in a package": `
    import { isBrowser, isNode, isOnline } from "plain";
    import { hasWindow, later } from "common";
    import ExecutionEnvironment from "umd";
    import { BROWSER } from "by-condition";
    isBrowser ? alert(1) : process.cwd();
    isNode ? process.cwd() : alert(1);
    hasWindow ? alert(1) : process.cwd();
    BROWSER ? alert(1) : process.cwd();
    if (!ExecutionEnvironment.isServer) alert(1); else process.cwd();
    if (isNode) alert(1); //! node
    if (isOnline) alert(1); //! node
    if (later) alert(1); //! node`,
  "try and catch": `
    try { localStorage.clear(); } catch {}
    try { if (Math.random()) process.cwd(); } catch (error) { console.warn(error); }
    try { try { alert(1); } finally {} } catch {}
    try { alert(1); } catch (error) { if (!(error instanceof ReferenceError)) throw error; }
    try { alert(1); } catch (error) { if (error instanceof Error) Math.random(); }
    try { globalThis.document.title; } catch {}
    function hasStorage() { try { localStorage.getItem(""); return true; } catch { return false; } }
    if (hasStorage()) localStorage.clear();
    try { await import("node:fs"); } catch {}
    try { void import("node:fs"); } catch {} //! browser
    try { alert(1); } finally {} //! node
    try { alert(1); } catch (error) { throw error; } //! node
    try { alert(1); } catch (error) { console.error(error); } //! node
    new Promise((_, reject) => { try { alert(1); } catch (error) { reject(error); } }); //! node
    try { setTimeout(() => alert(1)); } catch {} //! node
    try { JSON.parse(""); } catch { alert(1); } //! node
    try { alrt(1); } catch {} //! browser,node
    try { window.innerWidht; } catch {} //! browser`,
  "Boolean and objects": `
    import { env, frozen, Platform, Runtime, onServer } from "./env";
    const local = { dom: Boolean(typeof window !== "undefined" && window.document) } as const;
    local.dom ? alert(1) : process.cwd();
    const { isBrowser, nested: { dom } } = env;
    if (isBrowser) alert(1);
    if (dom) alert(1);
    frozen.isServer ? process.cwd() : alert(1);
    if (frozen.isClient) alert(1);
    if (frozen.has()) alert(1);
    if (Platform.isBrowser) alert(1);
    if (Runtime.isBrowser) alert(1);
    onServer ? process.cwd() : alert(1);
    if (env.changed) alert(1); //! node
    if (Platform.loose) alert(1); //! node
    if (!!frozen.has) alert(1); //! node
    const merged = { web: isBrowser }; Object.assign(merged, { web: true });
    if (merged.web) alert(1); //! node
    const spread = { web: isBrowser, ...JSON.parse("{}") };
    if (spread.web) alert(1); //! node
    function shadow(Boolean: (test: unknown) => boolean) { if (Boolean(isBrowser)) alert(1); } //! node`,
  "functions that decide or throw": `
    import { assertBrowser, checkBrowser, invariant, isBrowser } from "./env";
    function where() { const dom = typeof document; if (dom === "undefined") return "node"; return "web"; }
    where() === "web" ? alert(1) : process.cwd();
    function a() { assertBrowser("a"); alert(1); }
    function b() { invariant(isBrowser); alert(1); }
    function c() { checkBrowser(); alert(1); } //! node
    function unsure() { if (Math.random()) return true; return isBrowser; }
    if (unsure()) alert(1); //! node
    async function promised() { return isBrowser; }
    if (!!promised()) alert(1); //! node`,
  "helpers that only guarded code calls": `
    function inner() { alert(1); }
    const outer = () => inner();
    function both() { alert(1); } //! node
    export function open() { alert(1); } //! node
    function listed() { alert(1); } //! node
    export { listed };
    if (typeof window !== "undefined") { outer(); both(); open(); listed(); }
    both();`,
  "a guarded value": `
    import { width } from "./env";
    const win = typeof window !== "undefined" ? window : undefined;
    win?.addEventListener("resize", (event) => event.type);
    const env = typeof process !== "undefined" ? process.env : {};
    Object.entries(env).map(([, value]) => value?.length);
    const pick = (on: boolean) => (on && typeof document !== "undefined" ? document.body : null);
    pick(true)?.querySelectorAll<HTMLElement>("a").forEach((link) => link.id);
    win?.innerWidht; //! browser
    // #if SERVER
    width.toUpperCase(); //! node
    const text: string = width; //! node
    // #else
    const timer: number = setTimeout(() => env.HOME, width);
    // #endif
    const untyped = (value) => value; //! browser,node`,
  "types that environments declare differently": `
    async function a(response: Response) { return (await response.json()).name; }
    const timer: number = setTimeout(() => {}); //! node
    const handle: { unref(): void } = setTimeout(() => {}); //! browser
    setTimeout(() => {}).unref(); //! browser
    setTimeout("code"); //! node
    const timed: { eventLoopUtilization: unknown } = performance; //! browser
    const init: Required<Pick<RequestInit, "duplex" & keyof RequestInit>> = {};`,
  "parameters that environments declare differently": `
    declare const pairs: string | string[][];
    new URLSearchParams(pairs);
    new URLSearchParams(1); //! browser,node`,
  "a variable that a value of a missing type no longer narrows": `
    class Sizes {
      #element?: HTMLElement;
      widthOf(width: string | number): void {
        if (typeof width === "string") width = this.#element!.offsetWidth;
        Math.round(width);
      }
    }
    function later(task: string | (() => void)) {
      if (!task) task = () => {};
      setTimeout(task); //! node
    }`,
  "a member that is tested for": `
    const other = performance;
    performance.navigation?.type;
    if (typeof performance.timing === "object") performance.timing.loadEventEnd;
    performance.timing && performance.timing.loadEventEnd;
    if (performance.timing) other.timing.loadEventEnd; //! node
    performance.timming?.loadEventEnd; //! browser,node
    if (typeof performance.timing === "undefined") void performance.timing; //! node`,
  "a member that may have been tested for": `
    function read(name: "timing" | "timeOrigin") {
      if (name === "timing" && typeof performance.timing !== "object") return;
      return performance[name]; //! node
    }`,
  "an expected error that one profile needs": `
    // @ts-expect-error
    setTimeout(() => {}).unref;
    // #if SERVER
    const either = 1;
    // #else
    const either = "";
    // #endif
    // @ts-expect-error
    either.length;
    // @ts-expect-error //! browser,node
    either;`,
  "a type under the author's own #if": `
    // #if SERVER
    interface Options {}
    // #endif
    let a: Options; //! browser`,
  "a test of a name under the author's own #if": `
    // #if SERVER
    const local = 1;
    // #endif
    typeof local; //! browser`,
  "dead everywhere": `
    import { flag } from "typefold";
    if (flag("UNSET", false)) { const n: number = ""; } //! browser,node
    if (typeof Promise === "undefined") { const n: number = ""; } //! browser,node`,
  "a guard inside code that is dead everywhere": `
    import { flag } from "typefold";
    if (flag("UNSET", false)) {
      if (typeof window !== "undefined") alert(1);
      if (typeof window !== "undefined") window.innerWidht; //! browser
    }
    if (typeof window !== "undefined") if (typeof process !== "undefined") { const n: number = ""; } //! browser,node`,
  "a global that only run time knows": `
    if ((globalThis as any).hook || typeof window !== "undefined") alert(1); //! node
    if ("hook" in globalThis || typeof window !== "undefined") alert(1); //! node
    if (typeof (globalThis as any).window !== "undefined") alert(1);`,
  "else if": `
    if (Math.random()) {} else if (typeof window !== "undefined") alert(1);
    else if (typeof process !== "undefined") process.cwd();
    else throw new Error();`,
  "live only where a directive removes it": `
    // #if SERVER
    if (typeof window !== "undefined") { const n: number = ""; } //! node
    // #endif`,
  "an expected error after an exit": `
    function a() {
      if (typeof window === "undefined") return;
      // @ts-expect-error
      const n: number = "" + 1;
      // @ts-expect-error
      process.cwd();
    }`,
};

/** BigInt and Cypress are optional in "old" only. */
export const OPTIONAL: Record<string, string> = {
  uses: `
    BigInt(1); //! old
    const a = { BigInt }; //! old
    typeof BigInt.asIntN; //! old
    if (BigInt !== undefined) {} //! old
    Cypress?.env; //! old
    globalThis.BigInt(1); //! old
    function later() { return BigInt(1); } //! old`,
  "types and local names": `
    let a: BigInt, b: typeof BigInt, c: ReturnType<typeof BigInt>;
    const d = { BigInt: 1 }.BigInt, e = "BigInt(1)"; // BigInt(1)
    function f(BigInt: () => void) { BigInt(); }
    { class Cypress {} new Cypress(); }
    const maybe = globalThis.BigInt; globalThis.BigInt?.(1);`,
  guards: `
    const has = typeof BigInt === "function";
    if (has) BigInt(1);
    function a() { if (typeof BigInt === "undefined") return; return BigInt(1); }
    "BigInt" in globalThis && BigInt(1);
    if (globalThis.Cypress) Cypress.env;
    if (globalThis.Cypress?.env) Cypress.env;
    if (typeof BigInt !== "undefined" && typeof Cypress !== "undefined") BigInt(Cypress.env);`,
  "guards that do not hold": `
    if (typeof Cypress !== "undefined") BigInt(1); //! old
    if (typeof BigInt === "undefined") void BigInt; //! old
    if (typeof BigInt !== "undefined" || Math.random()) BigInt(1); //! old
    if (typeof BigInt !== "object") BigInt(1); //! old`,
  "both sides of the guard are checked": `
    if (typeof BigInt === "undefined") { const n: number = ""; } //! old`,
  "flags and directives": `
    import { flag } from "typefold";
    if (flag("MODERN")) BigInt(1);
    // #if MODERN
    BigInt(1);
    // #endif
    if (flag("UNSET", false)) BigInt(1); //! old
    if (flag("UNSET", false) && typeof BigInt !== "undefined") BigInt(1);`,
  "an ambient declaration in the file": `
    declare const Cypress: { env: number };
    Cypress.env; //! old
    if (typeof Cypress !== "undefined") Cypress.env;`,
};
