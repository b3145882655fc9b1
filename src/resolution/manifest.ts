// Reads the fields of a package.json.
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject, parseJson } from "../source/json.ts";

/** A value in an `exports` or `imports` map. */
export type MapTarget = string | null | MapTarget[] | { [key: string]: MapTarget };

export type DependencyField =
  | "dependencies"
  | "peerDependencies"
  | "optionalDependencies"
  | "devDependencies";

/** The fields of package.json that typefold reads. */
export interface Manifest extends Partial<Record<DependencyField, Record<string, string>>> {
  name?: string;
  version?: string;
  private?: unknown;
  type?: string;
  main?: string;
  types?: string;
  typings?: string;
  typesVersions?: Record<string, Record<string, string[]>>;
  exports?: MapTarget;
  imports?: Record<string, MapTarget>;
  files?: string[];
  scripts?: Record<string, unknown>;
  peerDependenciesMeta?: Record<string, unknown>;
  publishConfig?: Record<string, unknown>;
}

export interface Package {
  /** The real path of the folder that holds package.json. */
  dir: string;
  manifest: Manifest;
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isTexts: Test = (value) => Array.isArray(value) && value.every(isText);
const objectOf =
  (fits: Test): Test =>
  (value) =>
    isPlainObject(value) && Object.values(value).every(fits);

function isTarget(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return value === null || isText(value);
  return depth < 64 && Object.values(value).every((item) => isTarget(item, depth + 1));
}

function isExports(value: unknown): boolean {
  const kinds = new Set(Object.keys(isPlainObject(value) ? value : {}).map((key) => key.startsWith(".")));
  return isTarget(value) && kinds.size < 2;
}

const TEXT: [string, Test] = ["a string", isText];
const OBJECT: [string, Test] = ["an object", isPlainObject];
const RANGES: [string, Test] = ["an object of version ranges", objectOf(isText)];

const FIELDS: Record<Exclude<keyof Manifest, "private">, [wanted: string, fits: Test]> = {
  name: TEXT,
  version: TEXT,
  type: TEXT,
  main: TEXT,
  types: TEXT,
  typings: TEXT,
  typesVersions: ['like { "*": { "name": ["path"] } }', objectOf(objectOf(isTexts))],
  exports: ['a path, or an object in which all keys or none start with "."', isExports],
  imports: ["an object of paths and conditions", objectOf((value) => isTarget(value))],
  files: ["an array of strings", isTexts],
  scripts: OBJECT,
  dependencies: RANGES,
  peerDependencies: RANGES,
  optionalDependencies: RANGES,
  devDependencies: RANGES,
  peerDependenciesMeta: OBJECT,
  publishConfig: OBJECT,
};

/** Drops the fields that have the wrong form, and says what is wrong with each. */
function sift(value: Record<string, unknown>): { manifest: Manifest; problems: string[] } {
  const manifest = { ...value };
  const problems: string[] = [];
  for (const [field, [wanted, fits]] of Object.entries(FIELDS)) {
    if (manifest[field] === undefined || (manifest[field] !== null && fits(manifest[field]))) continue;
    // `"main": false` and `null` are common ways to say that there is none.
    if (manifest[field]) problems.push(`"${field}" must be ${wanted}.`);
    delete manifest[field];
  }
  return { manifest, problems };
}

/** For the user's own package.json, in which a mistake must not go unnoticed. Messages call it `name`. */
export function validManifest(value: unknown, name: string): Manifest {
  if (!isPlainObject(value)) throw new TypefoldError(`${name} must hold a JSON object.`);
  const { manifest, problems } = sift(value);
  if (problems[0]) throw new TypefoldError(`${name}: ${problems[0]}`);
  return manifest;
}

/** For any other package.json. As in the compiler, what cannot be read counts as absent. */
export function lenientManifest(text: string): Manifest {
  try {
    const value = parseJson(text, "package.json");
    return isPlainObject(value) ? sift(value).manifest : {};
  } catch {
    return {};
  }
}

export const listsDependency = (manifest: Manifest, field: DependencyField, name: string): boolean =>
  Object.hasOwn(manifest[field] ?? {}, name);

/** A name in `peerDependenciesMeta` alone is an optional peer too. */
export const isPeer = (manifest: Manifest, name: string): boolean =>
  listsDependency(manifest, "peerDependencies", name) ||
  Object.hasOwn(manifest.peerDependenciesMeta ?? {}, name);

/** Whether those who install the package get `name` with it, or are asked to provide it. */
export const shipsWith = (manifest: Manifest, name: string): boolean =>
  listsDependency(manifest, "dependencies", name) ||
  listsDependency(manifest, "optionalDependencies", name) ||
  isPeer(manifest, name);

/** Every package that the manifest names, dev dependencies included. */
export const declaredPackages = (manifest: Manifest): string[] =>
  Object.keys({
    ...manifest.dependencies,
    ...manifest.peerDependencies,
    ...manifest.optionalDependencies,
    ...manifest.devDependencies,
  });
