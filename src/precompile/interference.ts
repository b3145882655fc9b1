// Decides whether what some code does can change what other code reads.
import fs from "node:fs";
import path from "node:path";
import { remembered } from "../source/remembered.ts";
import { Scopes } from "../source/scopes.ts";
import { isFunction, parse, specifierName } from "../source/syntax.ts";
import { declaredAs } from "./analysis/callees.ts";
import { effectsIn } from "./analysis/effects.ts";
import { dependsOn, isLanguageGlobal, isRunTimeGlobal } from "./analysis/globals.ts";
import type { Effects, PackageUse } from "./module-effects.ts";

/** The modules of Node's whose functions change what others of them give. */
const STATEFUL_BUILT_INS = /^(?:fs|process)$/;
const BROWSER_GLOBALS =
  /^(?:window|self|document|navigator|location|localStorage|sessionStorage|Deno|Bun|import|require|module|exports|arguments|__dirname|__filename)\b/;
const SETS_ENVIRONMENT =
  /process\.env(?:\[[^\]]*\]|\.\w+)\s*(?:\?\?|\|\|)?=[^=]|assign\(\s*process\.env|loadEnvFile|dotenv/;
const LARGEST_PARSED = 200_000;

const packageNameOf = ({ id }: PackageUse): string =>
  id.replace(/^.*[\\/]node_modules[\\/]/, "").replace("\\", "/");

function textOf(file: string | undefined): string {
  try {
    return file ? fs.readFileSync(file, "utf8") : "";
  } catch {
    return "";
  }
}

/** Whether `reader` looks at anything that other code could change. */
export const canBeAffected = (reader: Effects): boolean =>
  reader.reads.size > 0 ||
  reader.packages.some(({ id, file }) => file !== undefined || STATEFUL_BUILT_INS.test(id)) ||
  [...reader.globalsRead].some((each) => !isLanguageGlobal(each) && isRunTimeGlobal(each));

export class Interference {
  readonly #processEnv: Readonly<Record<string, string | undefined>>;
  readonly #textOf = remembered(textOf);

  constructor(processEnv: Readonly<Record<string, string | undefined>>) {
    this.#processEnv = processEnv;
  }

  readonly #scopesOf = remembered((file: string | undefined) => {
    const text = this.#textOf(file);
    return text.length <= LARGEST_PARSED && /\bexport\b/.test(text)
      ? new Scopes(parse(text, "jsx").program)
      : undefined;
  });

  /** What a package's function changes in its own body, where its entry file declares it. */
  plainlyChanges({ file, name, member }: PackageUse, what: "state" | "argument"): boolean {
    const scopes = this.#scopesOf(file);
    const wanted = name === "*" ? member : name;
    // Libraries agree on these names, and build such functions from parts that cannot be followed.
    if (
      what === "argument" &&
      /^(?:merge|assign|extend|defaults|set|unset|update|pull|remove|fill)(?:In|With|Deep|All|At)?$/.test(
        member ?? (name === "default" ? path.parse(file ?? "").name : name),
      )
    )
      return true;
    if (!scopes || scopes.module.node.type !== "Program") return false;
    const [target] = scopes.module.node.body.flatMap((node) => {
      if (node.type === "ExportDefaultDeclaration") return wanted === "default" ? [node.declaration] : [];
      if (node.type !== "ExportNamedDeclaration" || node.source) return [];
      return node.specifiers
        .filter(({ exported }) => specifierName(exported) === wanted)
        .map(({ local }) => local);
    });
    const start = target ?? scopes.module.values.get(wanted ?? "")?.identifier;
    const declared = start && declaredAs(scopes, start);
    if (!declared || !isFunction(declared)) return false;
    return effectsIn(scopes, declared, false).some(
      ({ kind, target: changed }) => kind === "change" && (changed === "argument") === (what === "argument"),
    );
  }

  /** Whether a package looks as if it provides a variable or a global that `reader` asks for and the build lacks. */
  #fillsGap(use: PackageUse, reader: Effects): boolean {
    const name = packageNameOf(use);
    return [...reader.globalsRead].some((global) => {
      const [root = "", second, variable] = global.split(".");
      if (root === "process" && second === "env") {
        const isSet = variable !== undefined && this.#processEnv[variable] !== undefined;
        return (
          !isSet && (/(?:^|[^a-z])(?:dot)?env/.test(name) || SETS_ENVIRONMENT.test(this.#textOf(use.file)))
        );
      }
      const holder: unknown = Reflect.get(globalThis, root);
      const isAbsent =
        holder === undefined ? root !== "undefined" : second !== undefined && !(second in Object(holder));
      const missing = holder === undefined ? root : second!;
      return (
        isAbsent &&
        !BROWSER_GLOBALS.test(root) &&
        (/polyfill|shim|core-js/.test(name) || this.#textOf(use.file).includes(missing))
      );
    });
  }

  /** Whether running code of a package, or loading it, may change what `reader` gets. */
  packageAffects(use: PackageUse, reader: Effects): boolean {
    if (use.how === "reads") return false;
    const isSame = reader.packages.some(({ id }) => id === use.id);
    if (use.file === undefined) {
      const readsProcess =
        use.id === "process" && [...reader.globalsRead].some((each) => /^process\.(?:env|cwd)/.test(each));
      return (
        use.how !== "runs" &&
        use.how !== "loads" &&
        STATEFUL_BUILT_INS.test(use.id) &&
        (isSame || readsProcess)
      );
    }
    if (this.#fillsGap(use, reader)) return true;
    if (use.how === "runs") return isSame && this.plainlyChanges(use, "state");
    if (isSame || use.how !== "loads") return isSame;
    // A plugin names the package that it adds itself to.
    const peers = /"peerDependencies"[^}]*/.exec(this.#textOf(path.join(use.id, "package.json")))?.[0] ?? "";
    const text = this.#textOf(use.file) + peers;
    return reader.packages.some(
      (each) => each.file && [`"`, `'`].some((quote) => text.includes(quote + packageNameOf(each) + quote)),
    );
  }

  /** Whether `actor` is seen to change a variable or a global that `reader` reads. */
  changes(actor: Effects, reader: Effects): boolean {
    return (
      actor.changed.some((each) => reader.reads.has(each)) ||
      [...actor.globalsChanged].some((each) => this.readsGlobal(reader, each))
    );
  }

  readsGlobal({ globalsRead, packages }: Effects, changed: string): boolean {
    // Any package may use a relative path or a local time.
    if (/^process\.(?:cwd|env\.TZ)$/.test(changed) && packages.length > 0) return true;
    return [...globalsRead].some((each) => dependsOn(each, changed));
  }

  /** The same, but code that calls a package, or an object made by one, for its effect is taken to change it. */
  mayChange(actor: Effects, reader: Effects): boolean {
    const usesPackages = actor.packages.some(({ file }) => file !== undefined);
    return (
      this.changes(actor, reader) ||
      (usesPackages && [...actor.calledForEffect].some((each) => reader.reads.has(each))) ||
      actor.packages.some((use) => this.packageAffects(use, reader))
    );
  }
}
