// Lowers finished output to a profile's target. It comes last, so it also covers dependencies, the
// bundler's own code, and whatever newer syntax a minifier brought in.
import type { Lowering } from "../config/features.ts";
import { esbuildErrors, loadEsbuild } from "../config/load-esbuild.ts";
import { BuildError, ruleMessage } from "../transform/build-error.ts";

/** esbuild would only warn about these, and write code that cannot work. */
export const CANNOT_LOWER = { bigint: "error", "empty-import-meta": "error" } as const;

const MAP_COMMENT = /\n?\/\/# sourceMappingURL=(\S*)\s*$/;

export interface OutputCode {
  code: string;
  /** As JSON. */
  map: string | undefined;
}

const dataUrl = (json: string): string =>
  `data:application/json;base64,${Buffer.from(json).toString("base64")}`;

const refusal = (name: string, reasons: readonly string[]): BuildError =>
  new BuildError(
    ruleMessage(
      "cannot-lower",
      `${name} cannot be lowered to the profile's target:\n${reasons.join("\n")}`,
      'Raise the target, switch the feature on in `features`, or put the code under #if FEATURES["..."].',
    ),
  );

export async function lower(
  name: string,
  { code, map }: OutputCode,
  lowering: Lowering,
): Promise<OutputCode> {
  const [comment = "", url = ""] = MAP_COMMENT.exec(code) ?? [];
  const isInline = url.startsWith("data:");
  const body = code.slice(0, code.length - comment.length);
  const input = isInline ? code : map ? `${body}\n//# sourceMappingURL=${dataUrl(map)}` : body;
  const isMinified = body.length > 200 * body.split("\n").length || !/^[ \t]+\S/m.test(body);
  let result;
  try {
    result = await loadEsbuild().transform(input, {
      ...lowering,
      sourcemap: isInline || map ? "external" : false,
      minifyWhitespace: isMinified,
      charset: /[^\0-\x7f]/.test(body) ? "utf8" : "ascii", // oxlint-disable-line no-control-regex
      legalComments: "inline",
      logOverride: CANNOT_LOWER,
      logLevel: "silent",
    });
  } catch (error) {
    const reasons = esbuildErrors(error)
      ?.slice(0, 5)
      .map(({ text, location }) => {
        const excerpt = location?.lineText
          .slice(Math.max(location.column - 30, 0), location.column + 50)
          .trim();
        return `- ${text}${excerpt ? `, at: ${excerpt}` : ""}`;
      });
    throw reasons ? refusal(name, reasons) : error;
  }
  const calls = (text: string): number => text.split("require(").length;
  if (calls(result.code) > calls(body))
    throw refusal(name, ["- The target has no import(), and the output has no require() to use instead."]);
  const ending = isInline ? `//# sourceMappingURL=${dataUrl(result.map)}` : comment.trimStart();
  return { code: result.code + ending, map: map && result.map };
}
