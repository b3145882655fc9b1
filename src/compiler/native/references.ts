// 7.0's API does not tell a tsconfig's references. `extends` never hands them down, so one file is enough.
import { blank } from "../../conditionals/blank.ts";
import { isPlainObject, parseJson } from "../../source/json.ts";
import { readText } from "../../source/text-file.ts";
import { referencedTsconfig } from "../derived-config.ts";

const STRING_OR_COMMENT = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\\n]|\\.)*")|,(?=\s*[\]}])/g;

const keepStrings = (match: string, string: string | undefined): string => string ?? blank(match);

export function referencesOf(tsconfig: string): string[] {
  const text = readText(tsconfig).replace(STRING_OR_COMMENT, keepStrings);
  if (!text.includes("references")) return [];
  const json = parseJson(text.replace(STRING_OR_LAST_COMMA, keepStrings), tsconfig);
  const references = isPlainObject(json) && Array.isArray(json["references"]) ? json["references"] : [];
  return references.flatMap((reference: unknown) =>
    isPlainObject(reference) && typeof reference["path"] === "string"
      ? referencedTsconfig(tsconfig, reference["path"])
      : [],
  );
}
