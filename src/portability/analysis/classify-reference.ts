// Decides what one reference in the package's own declarations means for a strict consumer.
// Each broken reference gets exactly one cause here, and so is reported under exactly one rule.
import { isBuiltin } from "node:module";
import path from "node:path";
import { entryPoints } from "../../resolution/entry-points.ts";
import { isDeclarationFile, isScriptFile } from "../../resolution/extensions.ts";
import { listsDependency, shipsWith, type Package } from "../../resolution/manifest.ts";
import type { Resolution, TypeResolver } from "../../resolution/type-resolver.ts";
import { isAbsolute, isRelative, splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { isInNodeModules, isInside } from "../../source/paths.ts";
import type { ModuleReference } from "./references.ts";
import type { SourceLayout } from "../published/source-layout.ts";
import type { CheckedPackage } from "../published/checked-package.ts";

export type ReferenceProblem =
  // non-portable-specifier
  | "absolute"
  | "into-node-modules"
  | "outside"
  | "url"
  | "alias"
  | "blocked"
  | "no-such-subpath"
  // unpublished-file
  | "unpublished"
  | "absent"
  | "no-declarations"
  // undeclared-dependency
  | "undeclared"
  | "untyped"
  // ambient-leak
  | "ambient"
  // unnameable-type: the compiler made the specifier up, and it leads nowhere
  | "invented"
  // No problem of this package: it is declared, but not installed or not built.
  | "unavailable";

export interface ReferenceTarget {
  cause?: ReferenceProblem | undefined;
  /** The file that it leads to, for the author if not for a consumer. */
  file?: string | undefined;
  /** The package that it leads into, if that is another one. */
  packageName?: string | undefined;
  /** It is unavailable because it is a package next door that is not built yet. */
  isUnbuilt?: boolean;
}

export interface PackageContext {
  subject: CheckedPackage;
  layout: SourceLayout;
  /** Sees every file. */
  resolver: TypeResolver;
  /** Sees only the package's published files. */
  published: TypeResolver;
  /** The `types` of every consumer's tsconfig. */
  assumedTypes: readonly string[];
  /** Whether a consumer has this package without the manifest asking for it. */
  isAssumed(name: string): boolean;
}

function ownFile(reference: ModuleReference, seen: Resolution, inFull: () => Resolution): ReferenceTarget {
  // JSON brings its own types, and a side effect needs none.
  const suffices = ({ outcome, file }: Resolution): boolean =>
    outcome === "typed" || (file !== undefined && (reference.kind === "effect" || file.endsWith(".json")));
  if (suffices(seen)) return { file: seen.file };
  if (seen.outcome === "blocked") return { cause: "blocked" };
  const full = inFull();
  if (suffices(full)) return { cause: "unpublished", file: full.file };
  return { cause: full.file ? "no-declarations" : "absent", file: full.file };
}

function classifyPath(
  { subject, resolver, published }: PackageContext,
  reference: ModuleReference,
  from: string,
): ReferenceTarget {
  const { kind, specifier } = reference;
  const written = kind === "path" && !isAbsolute(specifier) ? `./${specifier}` : specifier;
  const inFull = (): Resolution => resolver.resolve(written, from);
  if (isAbsolute(specifier)) return { cause: "absolute", file: inFull().file };
  const place = path.resolve(path.dirname(from), specifier.replaceAll("\\", "/"));
  const target: ReferenceTarget = isInside(subject.dir, place)
    ? ownFile(reference, published.resolve(written, from), inFull)
    : { cause: "outside", file: inFull().file };
  return target.cause && isInNodeModules(specifier) ? { ...target, cause: "into-node-modules" } : target;
}

/** Whether a specifier that no declared package answers was meant for tsconfig's `paths` or `baseUrl`. */
function asAlias(
  { subject, layout, resolver }: PackageContext,
  specifier: string,
  installed: boolean,
): ReferenceTarget | undefined {
  const name = splitSpecifier(specifier)?.name;
  const aliased = layout.aliases(specifier).map((target) => resolver.resolvePath(target).file);
  const file = aliased.find(
    (each) => each !== undefined && !isInNodeModules(path.relative(subject.dir, each)),
  );
  // In a workspace, `paths` often stand in for a real package next door.
  const isPackage =
    installed || (name !== undefined && listsDependency(subject.manifest, "devDependencies", name));
  if (file !== undefined && (isInside(subject.dir, file) || !isPackage)) return { cause: "alias", file };
  const startsInPackage =
    specifier.includes("/") && resolver.resolvePath(path.join(subject.dir, specifier)).file;
  return name === undefined || (!isPackage && (name === "src" || startsInPackage))
    ? { cause: "alias" }
    : undefined;
}

/** A linked package that has a build, and none of the types that it would write. */
function isUnbuilt({ resolver }: PackageContext, owner: Package): boolean {
  const { dir, manifest } = owner;
  const hasBuild =
    manifest.scripts?.["build"] !== undefined ||
    resolver.files.kindOf(path.join(dir, "tsconfig.json")) === "file";
  return (
    !isInNodeModules(dir) &&
    hasBuild &&
    !entryPoints(resolver, owner).some(({ file }) => isDeclarationFile(file))
  );
}

function classifyPackage(context: PackageContext, reference: ModuleReference, from: string): ReferenceTarget {
  const { subject, resolver, isAssumed } = context;
  const { kind, specifier, mode = resolver.modeOf(from) } = reference;
  const sees = (name: string): boolean => shipsWith(subject.manifest, name) || isAssumed(name);
  const resolve = (visible: typeof sees): Resolution => {
    const inMode = (each: typeof mode): Resolution =>
      resolver[kind === "types" ? "resolveTypesReference" : "resolve"](specifier, from, {
        mode: each,
        sees: visible,
      });
    // Whether the module formats fit together depends on the consumer's settings, and is another tool's job.
    const first = inMode(mode);
    const second = first.outcome === "typed" ? first : inMode(mode === "import" ? "require" : "import");
    return second.outcome === "typed" ? second : first;
  };
  const seen = resolve(sees);
  const { outcome, file, through } = seen;
  if (outcome === "typed" || (file && (kind === "effect" || file.endsWith(".json")))) {
    return { file, packageName: through?.name };
  }
  const name = splitSpecifier(specifier)?.name ?? specifier;
  const typesName = typesPackageOf(name);
  const isMissing = (each: string): boolean => sees(each) && !resolver.findPackage(each, path.dirname(from));
  if (isMissing(typesName) && !isBuiltin(specifier)) return { cause: "unavailable", packageName: typesName };
  if (kind !== "types" && isBuiltin(specifier) && !isMissing(name)) return { cause: "ambient" };
  if (through && isUnbuilt(context, through))
    return { cause: "unavailable", packageName: through.name, isUnbuilt: true };
  const full = resolve(() => true);
  if (outcome === "not-installed" && !sees(name)) {
    const alias = kind === "types" ? undefined : asAlias(context, specifier, full.through !== undefined);
    if (alias) return alias;
  }
  const undeclared = full.outcome === "typed" ? full.through?.name : undefined;
  if (undeclared !== undefined) return { cause: "undeclared", file: full.file, packageName: undeclared };
  if (isMissing(name)) {
    const typesAreDevOnly = listsDependency(subject.manifest, "devDependencies", typesName);
    return typesAreDevOnly
      ? { cause: "undeclared", packageName: typesName }
      : { cause: "unavailable", packageName: name };
  }
  if (outcome === "not-installed") {
    const meansTypes =
      kind === "types" && name === specifier && !listsDependency(subject.manifest, "devDependencies", name);
    return { cause: "undeclared", packageName: meansTypes ? typesName : name };
  }
  if (outcome === "blocked") return { cause: "blocked", packageName: through?.name };
  const lacksTypes = name === specifier || (file !== undefined && isScriptFile(file));
  return { cause: lacksTypes ? "untyped" : "no-such-subpath", packageName: name };
}

export function classifyReference(
  context: PackageContext,
  reference: ModuleReference,
  from: string,
): ReferenceTarget {
  const { subject, resolver, published } = context;
  const { kind, specifier, mode = resolver.modeOf(from) } = reference;
  if (kind === "lib") return {};
  if (kind === "path" || isRelative(specifier) || isAbsolute(specifier))
    return classifyPath(context, reference, from);
  if (/^(?:https?|file|npm|jsr):/.test(specifier)) return { cause: "url" };
  if (/^[a-z][a-z\d+.-]*:/i.test(specifier)) return { cause: "ambient" };
  if (isInNodeModules(specifier)) return { cause: "into-node-modules" };
  if (specifier.startsWith("#")) {
    const [target] = resolver.importTargets(specifier, from, mode).targets;
    if (target === undefined) return asAlias(context, specifier, false)!;
    if (splitSpecifier(target)) return classifyPackage(context, { ...reference, specifier: target }, from);
    return ownFile(reference, published.resolve(specifier, from, { mode }), () =>
      resolver.resolve(specifier, from, { mode }),
    );
  }
  const { name, subpath = "." } = splitSpecifier(specifier) ?? {};
  if (name === undefined || name !== subject.manifest.name || shipsWith(subject.manifest, name)) {
    return classifyPackage(context, reference, from);
  }
  const inItself = (view: TypeResolver): Resolution => {
    const found = view.resolveInPackage(subject, subpath, mode);
    return found.outcome === "blocked"
      ? view.resolveInPackage(subject, subpath, mode === "import" ? "require" : "import")
      : found;
  };
  return ownFile(reference, inItself(published), () => inItself(resolver));
}
