// Finds an environment that a profile did not ask for, and the chain of files that brought it in.
import path from "node:path";
import {
  HOST_LIBS,
  hostOfLib,
  libOfFile,
  loadsHostLib,
  loadsTypes,
  RUNTIME_TYPES,
} from "../../compiler/environments.ts";
import { profileOptions } from "../../compiler/profile-request.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { toPosix } from "../../source/paths.ts";
import type { CompiledBuild } from "../compile.ts";
import type { FileMention } from "../file-mentions.ts";
import type { ProjectImports } from "../file-roles.ts";
import { targetOf } from "../import-graph.ts";
import type { ProjectRule } from "../rule.ts";

/** What a `/// <reference>` can load. */
interface Environment {
  kind: "lib" | "types";
  name: string;
}

/** One file on the way to an environment, and its mention of the next. */
interface Step {
  file: string;
  offset: number;
}

const EXAMPLES: Record<string, string[]> = {
  dom: ["window", "document"],
  webworker: ["self", "importScripts"],
  node: ["process", "Buffer"],
};

/** These runtimes include Node's globals. */
const HAVE_NODE = ["bun", "bun-types", "electron"];

function statedFor(
  { settings, tsconfig }: CompiledBuild,
  imports: ProjectImports,
): Record<Environment["kind"], readonly string[] | undefined> {
  const { options } = imports.tsconfigs.find((each) => each.path === tsconfig)!;
  const own = profileOptions(settings, path.dirname(tsconfig));
  return {
    lib: own.lib ?? options.lib?.map((file) => file.replace(/^lib\./, "")),
    types: own.types ?? options.types,
  };
}

function leakedInto(build: CompiledBuild, imports: ProjectImports): Environment[] {
  const { lib, types } = statedFor(build, imports);
  const { programFiles, settings } = build;
  const ofProfiles = Object.values(settings.config.profiles ?? {}).flatMap((each) =>
    Array.isArray(each.types) ? (each.types as string[]) : [],
  );
  const granted = [
    ...(types ?? []),
    ...(types?.some((name) => HAVE_NODE.includes(name)) ? ["node", "bun-types"] : []),
  ];
  const libs = HOST_LIBS.filter(
    (host) => lib && !lib.some((name) => hostOfLib(name) === host) && loadsHostLib(programFiles, host),
  );
  const packages = [...new Set([...RUNTIME_TYPES, ...ofProfiles])].filter(
    (name) => types && !granted.includes(name) && !granted.includes("*") && loadsTypes(programFiles, name),
  );
  return [
    ...libs.map((name) => ({ kind: "lib" as const, name })),
    ...packages.map((name) => ({ kind: "types" as const, name })),
  ];
}

const loads = (mention: FileMention, { kind, name }: Environment): boolean =>
  mention.kind === kind && (kind === "lib" ? hostOfLib(mention.name) : mention.name) === name;

/** The shortest chain from one of `starts` to a file that loads the environment. */
function chainFrom(
  starts: Iterable<string>,
  environment: Environment,
  build: CompiledBuild,
  imports: ProjectImports,
): Step[] | undefined {
  const loaded = new Set(build.programFiles);
  const chains = new Map<string, Step[]>([...starts].map((file) => [file, []]));
  for (const [file, before] of chains) {
    const resolver = imports.resolverFor(before[0]?.file ?? file, build.settings);
    for (const mention of imports.scans.mentionsIn(
      build.folded.get(file)?.code ?? resolver.textOnDisk(file),
    )) {
      const chain = [...before, { file, offset: mention.offset }];
      if (loads(mention, environment)) return chain;
      const target = targetOf(mention, file, resolver);
      if (target !== undefined && loaded.has(target) && !chains.has(target)) chains.set(target, chain);
    }
  }
  return undefined;
}

/** A chain from the user's code, or else from `types`, or else from any declarations. */
function chainTo(
  environment: Environment,
  build: CompiledBuild,
  imports: ProjectImports,
): Step[] | undefined {
  const { tsconfig, settings, files, programFiles } = build;
  const resolver = imports.resolverFor(tsconfig, settings);
  const types = (statedFor(build, imports).types ?? []).flatMap(
    (name) => targetOf({ kind: "types", name, offset: 0 }, tsconfig, resolver) ?? [],
  );
  const declarations = programFiles.filter(
    (file) => isDeclarationFile(file) && !libOfFile(file) && !loadsTypes([file], environment.name),
  );
  const from = (starts: Iterable<string>): Step[] | undefined =>
    chainFrom(starts, environment, build, imports);
  return from(files) ?? from(types) ?? from(declarations);
}

export const environmentLeak: ProjectRule = {
  name: "environment-leak",
  level: "warning",
  summary: "A /// <reference> gives a profile the globals of another environment",
  find: ({ builds, imports }) =>
    builds.flatMap((build) => {
      const {
        settings,
        folded: { sources },
      } = build;
      // Without profiles there is one environment, and it is whatever the compiler loads.
      const leaks = settings.config.profiles ? leakedInto(build, imports) : [];
      return leaks.flatMap((environment) => {
        const examples = EXAMPLES[environment.name] ?? [];
        const isHandled =
          examples.length > 0 && examples.every((name) => settings.profile.optionalGlobals?.includes(name));
        const chain = isHandled ? undefined : chainTo(environment, build, imports);
        if (!chain) return [];
        const place = build.checks(chain[0]!.file) ? chain[0]! : { file: build.tsconfig, offset: 0 };
        const names = chain.map(({ file }) =>
          sources.isChecked(file) ? sources.nameOf(file) : toPosix(file).replace(/^.*\/node_modules\//, ""),
        );
        const reference = `/// <reference ${environment.kind}="${environment.name}" />`;
        const optional =
          examples.length > 0 ? `optionalGlobals: ${JSON.stringify(examples)}` : "`optionalGlobals`";
        const finding = {
          rule: environmentLeak.name,
          severity: environmentLeak.level,
          offset: place.offset,
          message: `The globals of "${environment.name}" leak into this profile, so no use of them is reported: ${[...names, reference].join(" -> ")}`,
          help: `Keep the first of these files out of the profile with \`entry\`, \`exclude\` or an #if. If it must stay, set ${optional} in the profile, which makes an unguarded use an error.`,
        };
        return { ...sources.locate(finding, place.file), profiles: [settings.profileName] };
      });
    }),
};
