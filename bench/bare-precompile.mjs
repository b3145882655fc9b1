// The least that a plugin with a child process can do: parse each file, compile one helper, and have the
// child evaluate the call's text. It has no scopes, imports, checks or watching, so it shows the floor.
import { fork } from "node:child_process";
import { createRequire } from "node:module";

const CHILD = `globalThis.squares = (n) => [n, n * n, 6];
process.on("message", (call) => process.send(JSON.stringify(eval(call))));`;

export default function bare() {
  const waiting = [];
  let child, parser, helper;
  async function handler(code) {
    child ??= fork("", { execArgv: ["--eval", CHILD] }).on("message", (value) => waiting.shift()(value));
    const { parseSync } = await (parser ??= import("oxc-parser"));
    void parseSync("module.ts", code).program;
    await (helper ??= createRequire(import.meta.url)("esbuild").transform("let n: 1", { loader: "ts" }));
    const [call, argument] = /precompile\((.*)\)/.exec(code);
    const value = await new Promise((resolve) => waiting.push(resolve) && child.send(argument));
    return { code: code.replace(/import.*\n/g, "").replace(call, value), map: null };
  }
  return {
    name: "bare",
    enforce: "pre",
    transform: { filter: { code: /precompile/ }, handler },
    buildEnd: () => child.disconnect(),
  };
}
