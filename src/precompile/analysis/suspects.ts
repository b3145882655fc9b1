// Describes the statements that a slice leaves out although they may matter, so that they can be weighed
// once the worker has looked at the objects and the imports are resolved.
import { markerOf } from "../../conditionals/flags/markers.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import { remembered } from "../../source/remembered.ts";
import type { Binding } from "../../source/scopes.ts";
import { ancestorsOf, isFunction, unwrap, type Node } from "../../source/syntax.ts";
import { isRunTimeGlobal } from "./globals.ts";
import { changesOf, type Touch } from "./changes.ts";
import { declaredAs } from "./callees.ts";
import { FootprintSearch, importBehind, loadedBy, type Footprint, type ImportUse } from "./footprint.ts";
import { lineOf } from "./needs.ts";
import { calleeOf, chainStart, fateOf, isInvocation, methodNameOf } from "./results.ts";
import type { SetupPlan, UnsettledUse } from "./setup.ts";
import type { Trigger } from "./timing.ts";
import { isBuiltInMethodName } from "../language.ts";

export interface StatementPlace {
  offset: number;
  /** Its start, on one line. */
  text: string;
  /** The build-time code that may notice: "precompile() on line 4". */
  subject: string;
}

/** A use of something that build-time code needs. The worker has looked at it. */
export interface UseSuspect extends StatementPlace {
  kind: Touch["kind"];
  /** Whether what the call returns is changed. */
  changesResult: boolean;
  probe: number | undefined;
  isDiscarded: boolean;
  /** Whether the build has run it, provided that its method is the language's own. */
  isReplayed: boolean;
  /** Whether the function is a method, or was made by other code, and so may have state of its own. */
  isInstance: boolean;
  /** Where the code that is called comes from. */
  code: ImportUse[];
  /** The import whose object is used. */
  origin: ImportUse | undefined;
}

/** A use of an import that build-time code does not name, but may reach by another way. */
export interface ImportSuspect extends StatementPlace {
  use: ImportUse;
  /** Whether what the call returns is changed. */
  changesResult: boolean;
  /** Whether the module's own statements lead to it. If not, only other modules can run it. */
  isSequenced: boolean;
}

/** A module that the program loads before the build-time code runs. */
export interface LoadSuspect extends StatementPlace {
  specifier: string;
  /** Whether it is loaded for nothing but its effect. */
  isBare: boolean;
}

export interface GlobalSuspect extends StatementPlace {
  path: string;
}

/** It keeps nothing of the syntax tree. */
export interface Suspects {
  /** What the build-time code itself reads and changes. */
  footprint: Footprint;
  /** The first piece of build-time code. */
  first: StatementPlace;
  skippedUses: UseSuspect[];
  skippedImportUses: ImportSuspect[];
  skippedLoads: LoadSuspect[];
  skippedGlobals: GlobalSuspect[];
  /** What build-time code does to imported objects, which the calls of other modules share. */
  sharedUses: UseSuspect[];
  /** The imports that only replayed statements need, with the start of the message if one is a run-time value. */
  replayedImports: { uses: ImportUse[]; subject: number; failure: string }[];
}

const LONGEST_QUOTE = 60;

const textOf = ({ text }: Script, { start, end }: Node): string =>
  text.source.slice(start, end).replace(/\s+/g, " ");

function placeOf({ script, subjects }: SetupPlan, node: Node, subject: number): StatementPlace {
  const text = textOf(script, node).replace(/;$/, "");
  const { purpose, node: place } = subjects[subject]!;
  return {
    offset: node.start,
    text: text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3)}...` : text,
    subject: `${purpose.subject.replace(/^T/, "t")} on line ${lineOf(script, place)}`,
  };
}

/** The whole of a chain such as `a.b(1).c(2)`, given one of its calls. */
const wholeChain = (node: Node): Node =>
  [node, ...ancestorsOf(node)].findLast((outer) => outer.start === node.start && isInvocation(outer)) ?? node;

function isDiscarded({ node }: Touch, trigger: Trigger): boolean {
  const fate = fateOf(node);
  return (
    fate === "discarded" || (fate === "returned" && !!trigger.node && fateOf(trigger.node) === "discarded")
  );
}

const functionTexts = new WeakMap<SetupPlan, string>();

/** Whether build-time code holds the same call, as the warning advises for a statement that the program needs too. */
function isRepeatedInside(plan: SetupPlan, node: Node): boolean {
  const { script, subjects } = plan;
  if (!functionTexts.has(plan)) {
    const functions = subjects.flatMap(({ roots }) => roots.filter((root) => isFunction(unwrap(root))));
    functionTexts.set(plan, functions.map((root) => textOf(script, root)).join("\n"));
  }
  return functionTexts.get(plan)!.includes(textOf(script, node));
}

function importUseOf({ binding, request, kind }: Touch, how: ImportUse["how"]): ImportUse | undefined {
  const source = binding && importBehind(binding);
  const member = request?.path[0] ?? (kind === "write" ? undefined : request?.method) ?? undefined;
  return source && { ...source, member, how };
}

const knownImports = new WeakMap<Binding, (method: string | undefined) => ImportUse[]>();

/** The imports behind a variable. Remembered, since a table may be used thousands of times. */
function importsRunBy(script: Script, binding: Binding, method: string | undefined): ImportUse[] {
  if (!knownImports.has(binding))
    knownImports.set(
      binding,
      remembered((name) => new FootprintSearch(script).use(binding, "runs", name).footprint.imports),
    );
  return knownImports.get(binding)!(method);
}

function describeUse(
  plan: SetupPlan,
  { touch, trigger, subject, probe, isReplayed = false }: UnsettledUse,
): UseSuspect[] {
  const { script } = plan;
  const { kind, node, request } = touch;
  const callee = isInvocation(node) ? calleeOf(node) : undefined;
  const method = isInvocation(node) ? methodNameOf(node) : undefined;
  // The function of `list.forEach(visit)`, or else the callee.
  const target =
    method === "forEach" && "arguments" in node && node.arguments[0] ? node.arguments[0] : callee;
  const start = target && script.scopes.bindingOf(chainStart(target));
  if (
    kind === "hand" &&
    method !== "forEach" &&
    isBuiltInMethodName(method ?? "()") &&
    !isImported(script, start)
  )
    return [];
  if (kind === "hand" && start?.kind === "parameter" && !trigger.node) return [];
  const origin = importUseOf(touch, kind === "call" && isDiscarded(touch, trigger) ? "effect" : "runs");
  const owner = kind === "hand" ? start : touch.binding;
  const code =
    kind !== "hand" && origin
      ? [origin]
      : owner
        ? importsRunBy(script, owner, kind === "hand" ? method : undefined)
        : [];
  const isInstance = !origin || (request?.method !== undefined && origin.name !== "*");
  return [
    {
      ...placeOf(plan, wholeChain(node), subject),
      kind,
      probe,
      isDiscarded: isDiscarded(touch, trigger),
      isInstance,
      isReplayed,
      changesResult: touch.changesResult === true,
      code,
      origin,
    },
  ];
}

/** Whether a variable is an import, or is made by one. */
function isImported({ scopes }: Script, binding: Binding | undefined): boolean {
  const maker = binding && scopes.bindingOf(chainStart(declaredAs(scopes, binding.identifier)));
  return [binding, maker].some((each) => each && importBehind(each));
}

function skippedImportUses(plan: SetupPlan, subject: number, last: number): ImportSuspect[] {
  const { script, timing, evaluated } = plan;
  const { scopes } = script;
  return [...scopes.module.values.values()].flatMap((binding) => {
    if (!importBehind(binding) || markerOf(binding, scopes)) return [];
    // The worker has looked at the uses of an import that build-time code names.
    if (evaluated.has(binding.declarations[0]!)) return [];
    return changesOf(script, binding).flatMap((touch) => {
      const trigger = timing
        .triggersOf(touch.at, scopes.module)
        .find(
          ({ first, isBuildTime, statement }) => first < last && !isBuildTime && !evaluated.has(statement!),
        );
      if (!trigger || touch.kind === "hand") return [];
      const discarded =
        isDiscarded(touch, trigger) &&
        !(
          touch.kind === "call" &&
          isBuiltInMethodName(touch.request?.method ?? "()") &&
          !touch.looksLikeChange
        );
      const isChange = touch.kind === "write" || (touch.looksLikeChange && discarded);
      if ((!trigger.node && !discarded && !isChange) || isRepeatedInside(plan, touch.node)) return [];
      const use = importUseOf(touch, isChange ? "changes" : discarded ? "effect" : "runs")!;
      return [
        {
          ...placeOf(plan, wholeChain(touch.node), subject),
          use,
          changesResult: touch.changesResult === true,
          isSequenced: trigger.node !== undefined,
        },
      ];
    });
  });
}

interface Load {
  node: Node;
  specifier: string;
  isBare: boolean;
  /** Whether it is a re-export. */
  isPassedOn: boolean;
}

/** The modules that a script loads as it starts. */
export function loadsOf({ program, text }: Script): Load[] {
  return program.body.flatMap((node): Load[] => {
    if (!text.keeps(node)) return [];
    if (node.type === "ExpressionStatement") {
      // `require("dotenv").config()` as well as `require("./setup")`.
      let specifier: string | undefined;
      for (let link: Node | undefined = node.expression; link && !specifier;) {
        const inner: Node = unwrap(link);
        specifier = loadedBy(inner);
        link =
          inner.type === "MemberExpression"
            ? inner.object
            : inner.type === "CallExpression"
              ? inner.callee
              : undefined;
      }
      return specifier ? [{ node, specifier, isBare: true, isPassedOn: false }] : [];
    }
    if (!("source" in node) || !node.source || node.source.value === "typefold") return [];
    const isImport = node.type === "ImportDeclaration";
    if (isImport ? node.importKind === "type" : node.exportKind === "type") return [];
    return [
      {
        node,
        specifier: node.source.value,
        isBare: isImport && node.specifiers.length === 0,
        isPassedOn: !isImport,
      },
    ];
  });
}

export function suspectsOf(plan: SetupPlan): Suspects {
  const { script, subjects, unsettled, replays } = plan;
  const search = new FootprintSearch(script);
  for (const { roots } of subjects) for (const root of roots) search.run(root, true);
  const replayedImports = [...replays.values()].map(({ statement, subject, failure, needs }) => {
    search.run(statement, true);
    const added = [...needs.keys()].filter((binding) => !plan.evaluated.has(binding.declarations[0]!));
    const names = new Set(added.map((binding) => JSON.stringify(importBehind(binding))));
    const { imports } = new FootprintSearch(script).run(statement, true).footprint;
    return {
      subject,
      failure,
      uses: imports.filter(({ specifier, name }) => names.has(JSON.stringify({ specifier, name }))),
    };
  });
  const { footprint } = search;

  // The last subject that can notice what other modules do.
  let [latest, last] = [0, -1];
  const isExposed = footprint.imports.length > 0 || [...footprint.globalsRead].some(isRunTimeGlobal);
  subjects.forEach((subject, index) => {
    const time = plan.spanOf(subject, script.scopes.module).last;
    if (time > last) [latest, last] = [index, time];
  });
  const first = placeOf(plan, subjects[0]!.node, 0);
  return {
    footprint,
    first,
    skippedUses: unsettled.flatMap((use) =>
      use.isRun || isRepeatedInside(plan, use.touch.node) ? [] : describeUse(plan, use),
    ),
    skippedImportUses: isExposed ? skippedImportUses(plan, latest, last) : [],
    skippedLoads: loadsOf(script)
      .filter(
        ({ node, isBare }) =>
          (isBare || isExposed) && (node.type !== "ExpressionStatement" || node.end < last),
      )
      .map(({ node, specifier, isBare }) => ({ ...placeOf(plan, node, latest), specifier, isBare })),
    skippedGlobals: plan.skippedGlobals.map(({ change, subject }) => ({
      ...placeOf(plan, change.touch.node, subject),
      path: change.path,
    })),
    sharedUses: unsettled.flatMap((use) => (use.isRun ? describeUse(plan, use) : [])),
    replayedImports: replayedImports.filter(({ uses }) => uses.length > 0),
  };
}
