// Each case is one file, checked in the profiles of ENVIRONMENTS. See marked.ts for the `//!` marks.

export const SUPPORT = {
  "src/env/tests.ts": `
    import { flag } from "typefold";
    export const isBrowser = typeof window !== "undefined";
    const server = flag("SERVER");
    export { server as isServer };
    export const hasDom = () => typeof document === "object";
    export let mutable = typeof window !== "undefined";
    export default !isBrowser;`,
  "src/env/index.ts": `export * from "./loop"; export * from "./tests";`,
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
  "faults under a guard": `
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
    type Window = typeof window; //! node`,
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
  "both sides of the guard are judged": `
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
