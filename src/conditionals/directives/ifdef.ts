// Reads the argument of `#ifdef` and `#ifndef`: one name, or as in uni-app several, such as `H5 || MP-WEIXIN`.
import type { Directive } from "./directive.ts";

const NAME = /[\p{ID_Start}_$][\p{ID_Continue}$]*(?:-[\p{ID_Continue}$]+)*/gu;
const REMARK = /\/\/.*$|\/\*(?:(?!\*\/).)*\*\/$/s;

export interface IfdefArgument {
  names: { name: string; offset: number }[];
  /** The same test as the expression of an `#if`. */
  expression: string;
}

/** uni-app's own configuration writes MP-WEIXIN as MP_WEIXIN, so either spelling counts. */
export const spellingsOf = (name: string): string[] => [...new Set([name, name.replaceAll("-", "_")])];

function testOf(name: string): string {
  if (!name.includes("-")) return `defined(${name})`;
  return `(${spellingsOf(name)
    .map((each) => `defined("${each}")`)
    .join(" || ")})`;
}

/** Undefined if it holds anything but names, `||`, `&&`, `!` and parentheses. */
export function readIfdef({ name: keyword, argument, argumentOffset }: Directive): IfdefArgument | undefined {
  const text = argument.replace(REMARK, "").trimEnd();
  const shape = text.replace(NAME, "a").replace(/\s/g, "");
  if (!/^[!(]*a\)*(?:(?:\|\||&&)[!(]*a\)*)*$/.test(shape)) return undefined;
  const names = Array.from(text.matchAll(NAME), (match) => ({
    name: match[0],
    offset: argumentOffset + match.index,
  }));
  const test = text.replace(NAME, testOf);
  return { names, expression: keyword === "ifdef" ? test : shape === "a" ? `!${test}` : `!(${test})` };
}
