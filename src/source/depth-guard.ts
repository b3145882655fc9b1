// A stack overflow in the native parser cannot be caught: it kills the process. So text that may nest
// deeply enough for one is first given to the parser in a process of its own.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { MAX_SYNTAX_DEPTH } from "./limits.ts";

const SUSPICIOUS = 2 * MAX_SYNTAX_DEPTH;

const [LINK, OPEN, CLOSE, SEPARATOR, LINE_END] = [1, 2, 3, 4, 5];
const ROLES = new Uint8Array(128);
for (const [index, characters] of ["+-*/%&|^!~?:=<>.`", "([{", ")]}", ",;", "\n"].entries()) {
  for (const character of characters) ROLES[character.charCodeAt(0)] = index + 1;
}

/**
 * Where a rough count of nesting passes the threshold. It adds up, for each open bracket, the operators
 * and words since the last separator. It takes text and comments for code, which costs only time.
 */
function firstSuspiciousOffset(text: string): number | undefined {
  const floors: number[] = [];
  let [weight, floor, last] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 32) {
      if (last === 0) weight++;
      continue;
    }
    const role = code < 128 ? ROLES[code]! : 0;
    if (role === LINK) weight++;
    else if (role === OPEN) {
      floors.push(floor);
      floor = weight += 2;
    } else if (role === CLOSE && floors.length > 0) [weight, floor] = [floor - 1, floors.pop()!];
    else if ((role === SEPARATOR || (role === LINE_END && last !== LINK)) && !continues(text, at + 1))
      weight = floor;
    if (weight > SUSPICIOUS) return at;
    last = role;
  }
  return undefined;
}

const CONTINUATION = /\s{0,200}(?:[.+?:|&]|else\b)/y;

function continues(text: string, at: number): boolean {
  CONTINUATION.lastIndex = at;
  return CONTINUATION.test(text);
}

/** It also fails for a tree that it only just survived, since the caller has less stack left. */
const PROBE = `
  const { parseSync } = require(process.argv[1]);
  const text = require("node:fs").readFileSync(0, "utf8");
  const open = [[parseSync("", text, { lang: process.argv[2] }).program, 0]];
  for (const [value, depth] of open) {
    if (depth > ${4 * MAX_SYNTAX_DEPTH}) process.exit(3);
    for (const child of Object.values(value)) if (child && typeof child === "object") open.push([child, depth + 1]);
  }`;

/** An offset in the code that would overflow the parser's stack, if there is such code. */
export function findOverflow(text: string, dialect: string): number | undefined {
  const offset = text.length > SUSPICIOUS / 2 ? firstSuspiciousOffset(text) : undefined;
  if (offset === undefined) return undefined;
  const parser = createRequire(import.meta.url).resolve("oxc-parser");
  const args = ["--input-type=commonjs", "--eval", PROBE, parser, dialect];
  const { status, error } = spawnSync(process.execPath, args, {
    input: text,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // If no process could be started, nothing is known, and the code is most likely fine.
  return status === 0 || error ? undefined : offset;
}
