// Splits import specifiers, and relates a package to its `@types` package.
import path from "node:path";

export const isRelative = (specifier: string): boolean => /^\.\.?(?:$|[\\/])/.test(specifier);

/** On any system, since a declaration may have been built on another. */
export const isAbsolute = (specifier: string): boolean => path.win32.isAbsolute(specifier);

export interface PackageSpecifier {
  name: string;
  /** "." or "./rest", as in an `exports` map. */
  subpath: string;
}

/** Undefined for what cannot be a package, such as "./a", "@/a", "~/a", "#a" and "node:fs". */
export function splitSpecifier(specifier: string): PackageSpecifier | undefined {
  const [, name, rest = ""] =
    /^((?:@[\w~-][\w.~-]*\/[\w.~-]|[a-z\d_-])[\w.~-]*)(\/.*)?$/i.exec(specifier) ?? [];
  return name === undefined ? undefined : { name, subpath: rest === "/" ? "." : `.${rest}` };
}

/** "@babel/core" gives "@types/babel__core". */
export const typesPackageOf = (name: string): string =>
  name.startsWith("@types/") ? name : `@types/${name.replace(/^@(.*)\//, "$1__")}`;

/** "@types/babel__core" gives "@babel/core". Any other name stays as it is. */
export const packageTypedBy = (name: string): string =>
  name.startsWith("@types/") ? name.slice("@types/".length).replace(/^(.*?)__/, "@$1/") : name;
