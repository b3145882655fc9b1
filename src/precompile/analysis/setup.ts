// Applies the rule for set-up statements. A statement that can run before build-time code, and that touches
// something which that code needs, is replayed, or fails the build, or is noted as a suspect.
import type { Script } from "../../conditionals/flags/script.ts";
import type { FindingError } from "../../source/errors.ts";
import { contains } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import type { Binding, Scope } from "../../source/scopes.ts";
import { ancestorsOf, isFunction, type Node } from "../../source/syntax.ts";
import { isBuiltInMethodName } from "../language.ts";
import type { ProbeRequest } from "../protocol.ts";
import { changesOf, globalChangesOf, type GlobalChange, type Touch } from "./changes.ts";
import { importBehind } from "./footprint.ts";
import { dependsOn, globalsIn } from "./globals.ts";
import { lineOf, runTimeValue, valueDeclarations, type Needs, type TaskPurpose } from "./needs.ts";
import { needsOfReplay } from "./replay.ts";
import type { Timing, Trigger } from "./timing.ts";

/** Code that the build runs, at the place of `node`. */
export interface SetupSubject {
  node: Node;
  /** The code itself. */
  roots: readonly Node[];
  needs: Needs;
  purpose: TaskPurpose;
}

/** A question for the worker about the object in a variable. */
export interface Probe {
  binding: Binding;
  request: ProbeRequest;
}

export interface Replay {
  statement: Node;
  scope: Scope;
  /** The first subject that needs it. */
  subject: number;
  needs: Needs;
  touches: Touch[];
  /** The message, should it turn out to call code that cannot be seen. */
  failure: string;
}

/** A use that the build does not run, or one in build-time code that other modules' calls may notice. */
export interface UnsettledUse {
  touch: Touch;
  trigger: Trigger;
  subject: number;
  /** Its number among the probes. */
  probe: number | undefined;
  isRun: boolean;
  /** Whether it is replayed if its method is the language's own. */
  isReplayed?: boolean;
}

interface Pending {
  touch: Touch;
  trigger: Trigger;
  isProbed?: boolean;
}

const ownerOf = (node: Node): Node | undefined => [...ancestorsOf(node)].find(isFunction);

export class SetupPlan {
  readonly replays = new Map<Node, Replay>();
  /** For each subject, what the worker must look at before it runs. */
  readonly probes: Probe[][];
  readonly unsettled: UnsettledUse[] = [];
  /** Changes to globals that are not replayed, and that only imported code may notice. */
  readonly skippedGlobals: { change: GlobalChange; trigger: Trigger; subject: number }[] = [];
  /** The declarations that the subjects need. */
  readonly evaluated = new Set<Node>();
  readonly script: Script;
  readonly timing: Timing;
  readonly subjects: readonly SetupSubject[];
  readonly #changedAtBuildTime: [Touch, number, Needs][] = [];
  /** The bindings whose changes all run by some time, so that later subjects need not look at each again. */
  readonly #allReplayed = new Map<Binding, { end: number; needs: Set<Needs> }>();
  #probeCount = 0;

  /** Throws a `FindingError` for a change that is certain and cannot be replayed. */
  constructor(script: Script, timing: Timing, subjects: readonly SetupSubject[]) {
    this.script = script;
    this.timing = timing;
    this.subjects = subjects;
    this.probes = subjects.map(() => []);
    for (const needs of new Set(subjects.map((each) => each.needs)))
      for (const binding of needs.keys()) for (const node of binding.declarations) this.evaluated.add(node);
    subjects.forEach((_, index) => this.#settle(index));
  }

  readonly #touchesOf = remembered((binding: Binding): Pending[] =>
    changesOf(this.script, binding).flatMap((touch) =>
      this.timing.triggersOf(touch.at, binding.scope).map((trigger) => ({ touch, trigger })),
    ),
  );

  readonly #touchesIn = remembered((binding: Binding) => {
    const byStatement = new Map<Node | undefined, Touch[]>();
    for (const { touch, trigger } of this.#touchesOf(binding))
      if (!byStatement.get(trigger.statement)?.push(touch)) byStatement.set(trigger.statement, [touch]);
    return (statement: Node): Touch[] => byStatement.get(statement) ?? [];
  });

  /** For each binding, the uses that no subject has dealt with yet. */
  readonly #pendingOf = remembered((binding: Binding) => new Set(this.#touchesOf(binding)));

  readonly #touchedIn = remembered((needs: Needs) =>
    [...needs.keys()].filter((binding) => this.#pendingOf(binding).size > 0),
  );

  readonly #globalsOf = remembered((needs: Needs) =>
    [...needs.keys()].flatMap(valueDeclarations).flatMap((node) => globalsIn(this.script, node)),
  );

  readonly #globalChanges = remembered((script: Script) =>
    globalChangesOf(script).flatMap((change) =>
      this.timing.triggersOf(change.touch.at, script.scopes.module).map((trigger) => ({ change, trigger })),
    ),
  );

  readonly #lastDeclared = remembered((needs: Needs) =>
    remembered((scope: Scope) =>
      [...needs.keys()]
        .filter(
          (binding) => binding.scope === scope && binding.kind !== "function" && binding.kind !== "import",
        )
        .reduce((end, { declarations }) => Math.max(end, declarations.at(-1)!.end), 0),
    ),
  );

  /** When the plain program can reach a subject. A function cannot run before the constants that it needs exist. */
  spanOf(
    { node, needs }: Pick<SetupSubject, "node" | "needs">,
    scope: Scope,
  ): Pick<Trigger, "first" | "last"> {
    if (node === this.script.program) return { first: node.end + 1, last: Infinity };
    const span = this.timing.spanOf(node, scope);
    const owner = [...ancestorsOf(node)].find((outer) => isFunction(outer) || outer.type === "ClassBody");
    const isInFunction = owner !== undefined && contains(scope.node, owner) && owner !== scope.node;
    return isInFunction
      ? { ...span, first: Math.max(span.first, this.#lastDeclared(needs)(scope) + 0.75) }
      : span;
  }

  #canRunBefore({ at }: Touch, trigger: Trigger, { node }: SetupSubject, last: number): boolean {
    if (trigger.first !== last) return trigger.first < last;
    // Both are run by the same call, once. Their order in its function decides.
    if (ownerOf(at) !== ownerOf(node)) return true;
    const isInLoop = [...ancestorsOf(node)].some(
      (outer) => /^(?:For|While|DoWhile)/.test(outer.type) && contains(outer, at),
    );
    const isRepeated =
      ownerOf(node) !== undefined &&
      (trigger.node?.type !== "CallExpression" || trigger.node.callee.type !== "Identifier");
    return at.end <= node.start || isInLoop || isRepeated;
  }

  #refusal(subject: number, needs: Needs, touch: Touch, detail = ""): FindingError {
    const { binding, name, verb, node } = touch;
    const reason = `${verb} on line ${lineOf(this.script, node)}${detail}`;
    return runTimeValue(this.subjects[subject]!.purpose, needs, binding && needs.get(binding), name, reason);
  }

  /** Has the worker look at the use before the subject runs. With `refusal`, a change fails the build. */
  #probe(subject: number, { binding, request }: Touch, refusal?: FindingError): number | undefined {
    if (!binding || !request) return undefined;
    const id = this.#probeCount++;
    this.probes[subject]!.push({ binding, request: { ...request, id, refusal: refusal?.message } });
    return id;
  }

  /** Undefined if the build runs the trigger's statement before the subject. Otherwise the end of a sentence that says why not. */
  #tryReplay(
    { touch, trigger }: Pending,
    subject: number,
    needs: Needs,
    first: number,
    global?: string,
  ): string | undefined {
    const { statement, last } = trigger;
    if (!statement || statement.end > first) return "";
    if (this.evaluated.has(statement)) return undefined;
    const { purpose } = this.subjects[subject]!;
    const scope = touch.binding?.scope ?? this.script.scopes.module;
    if (last === Infinity || !touch.looksLikeChange || statement.parent!.type === "SwitchStatement")
      return "";
    if (!this.replays.has(statement)) {
      const request = { statement, purpose, evaluated: this.evaluated, isCertain: touch.isCertain, global };
      const own = needsOfReplay(this.script, request);
      if (typeof own === "string") return `, by a statement that ${own}`;
      const failure = this.#refusal(subject, needs, touch, ", by a statement that").message.slice(0, -1);
      this.replays.set(statement, { statement, scope, subject, needs: own, touches: [], failure });
    }
    const { touches } = this.replays.get(statement)!;
    if (!touches.includes(touch)) touches.push(touch);
    return undefined;
  }

  #settleBinding(binding: Binding, subject: number, needs: Needs, reached: Set<Needs>): void {
    const { first, last } = this.spanOf(this.subjects[subject]!, binding.scope);
    const pendings = this.#pendingOf(binding);
    const known = this.#allReplayed.get(binding);
    if (known && known.end <= first) return known.needs.forEach((each) => reached.add(each));
    const replayed = { end: 0, needs: new Set<Needs>(), count: 0 };
    for (const pending of pendings) {
      const { touch, trigger } = pending;
      if (trigger.isBuildTime) {
        pendings.delete(pending);
        if (importBehind(binding)) {
          // What an imported function changes is read from its module.
          if (touch.kind !== "call" || touch.request?.method !== undefined)
            this.unsettled.push({ touch, trigger, subject, probe: this.#probe(subject, touch), isRun: true });
        } else if (touch.looksLikeChange && !touch.isHidden)
          this.#changedAtBuildTime.push([touch, subject, needs]);
        continue;
      }
      if (!this.#canRunBefore(touch, trigger, this.subjects[subject]!, last)) continue;
      const whyNot = this.#tryReplay(pending, subject, needs, first);
      if (whyNot === undefined) {
        const replay = this.replays.get(trigger.statement!);
        if (replay) for (const set of [reached, replayed.needs]) set.add(replay.needs);
        replayed.end = Math.max(replayed.end, trigger.statement!.end);
        replayed.count++;
        // It stays pending, since another subject may run at a time when it has not run yet.
        // A replay is skipped where the method is not the language's own, and then it is a suspect.
        if (replay && touch.kind === "call" && !touch.isCertain && !pending.isProbed)
          this.unsettled.push({
            touch,
            trigger,
            subject,
            probe: this.#probe(subject, touch),
            isRun: false,
            isReplayed: true,
          });
        if (importBehind(binding) && touch.looksLikeChange && !pending.isProbed)
          this.unsettled.push({ touch, trigger, subject, probe: this.#probe(subject, touch), isRun: true });
        pending.isProbed = true;
        continue;
      }
      const refusal = touch.looksLikeChange ? this.#refusal(subject, needs, touch, whyNot) : undefined;
      if (refusal && touch.isCertain) throw refusal;
      pendings.delete(pending);
      this.unsettled.push({
        touch,
        trigger,
        subject,
        probe: this.#probe(subject, touch, refusal),
        isRun: false,
      });
    }
    if (replayed.count === pendings.size) this.#allReplayed.set(binding, replayed);
  }

  #settleGlobals(subject: number, needs: Needs, reached: Set<Needs>): void {
    const { script } = this;
    const changes = this.#globalChanges(script);
    if (changes.length === 0) return;
    const own = this.subjects[subject]!;
    const { first, last } = this.spanOf(own, script.scopes.module);
    const read = [...own.roots.flatMap((root) => globalsIn(script, root)), ...this.#globalsOf(needs)];
    const code = [...own.roots, ...[...needs.keys()].flatMap(valueDeclarations)];
    for (const { change, trigger } of changes) {
      const { touch, path, addedMethod } = change;
      if (trigger.isBuildTime || !this.#canRunBefore(touch, trigger, own, last)) continue;
      const isRead = addedMethod
        ? code.some(({ start, end }) => script.text.source.slice(start, end).includes(`.${addedMethod}`))
        : read.some((each) => dependsOn(each, path));
      if (!isRead && ![...needs.keys()].some(importBehind)) continue;
      const whyNot = this.#tryReplay(
        { touch: { ...touch, isCertain: isRead }, trigger },
        subject,
        needs,
        first,
        path,
      );
      const replay = trigger.statement && this.replays.get(trigger.statement);
      if (whyNot === undefined && replay) reached.add(replay.needs);
      if (whyNot === undefined) continue;
      if (isRead && touch.looksLikeChange) throw this.#refusal(subject, needs, touch, whyNot);
      this.skippedGlobals.push({ change, trigger, subject });
    }
  }

  #settle(subject: number): void {
    const reached = new Set([this.subjects[subject]!.needs]);
    const settled = new Set<Binding>();
    for (const needs of reached) {
      for (const binding of this.#touchedIn(needs)) {
        if (settled.size < settled.add(binding).size) this.#settleBinding(binding, subject, needs, reached);
      }
      this.#settleGlobals(subject, needs, reached);
    }
  }

  /** The replayed statements that do nothing but change the own objects of the variables that are gone. */
  replaysConfinedTo(isGone: (binding: Binding) => boolean): Replay[] {
    const isHarmless = (touch: Touch): boolean =>
      touch.looksLikeChange
        ? touch.isPrivate === true && isGone(touch.binding!)
        : touch.kind === "hand" || isBuiltInMethodName(touch.request?.method ?? "()");
    return [...this.replays.values()].filter(({ statement, needs }) => {
      const globals = [...globalsIn(this.script, statement), ...this.#globalsOf(needs)];
      if (
        statement.type === "VariableDeclarator" ||
        globals.some((path) => /^(?:console|Object\.(?:freeze|seal))/.test(path))
      )
        return false;
      if (this.#globalChanges(this.script).some(({ trigger }) => trigger.statement === statement))
        return false;
      return [...needs.keys()].every((binding) => this.#touchesIn(binding)(statement).every(isHarmless));
    });
  }

  /** Build-time code may change what only it uses, such as a cache. The bundle would miss a change to anything else. */
  refuseChangesToShipped(removed: ReadonlySet<Binding>): void {
    for (const [touch, subject, needs] of this.#changedAtBuildTime) {
      if (removed.has(touch.binding!)) continue;
      const refusal = this.#refusal(
        subject,
        needs,
        touch,
        ", in build-time code, while run-time code uses it too",
      );
      if (touch.isCertain) throw refusal;
      this.#probe(subject, touch, refusal);
    }
  }
}
