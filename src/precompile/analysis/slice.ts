// Writes a module that holds only what some build-time code needs, in the scopes and the order that it had.
import { importOf } from "../../conditionals/flags/prune.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import type { Part, Rendered } from "../../source/edits.ts";
import { lookUp, type Binding, type Scope } from "../../source/scopes.ts";
import { takenName, walk, type ImportedNames, type Node, type NodeOf } from "../../source/syntax.ts";
import { JOB, RUNTIME } from "../protocol.ts";
import { bindingsDeclaredBy, someNode } from "./callees.ts";
import { collectNeeds, valueDeclarations, type Needs } from "./needs.ts";
import type { PrecompilePlan } from "./plan.ts";
import { guardEdits } from "./replay.ts";
import type { Replay, SetupPlan } from "./setup.ts";
import { buildTimeText } from "./sites.ts";

export interface Slice extends Rendered {
  /** It is plain JavaScript already, as most are, and needs no compiling. */
  isPlain?: boolean;
  /** What it takes from each specifier, where that is known without parsing it again. */
  imports?: ImportedNames | undefined;
}

export interface SliceOptions {
  prologue?: string;
  /** The variables that JSX is compiled into calls of. */
  jsxFactories?: readonly string[];
  /** Whether decorator metadata turns types into values. */
  hasMetadata?: boolean;
}

/** Whether a slice of the script depends on the options that only a tsconfig or the bundler can give. */
export const needsSliceOptions = ({ dialect, text }: Script): boolean =>
  (dialect.endsWith("x") && /<\/|\/>/.test(text.source)) ||
  (/@[\w$(]/.test(text.source) && /\bclass\b/.test(text.source));

function declare(declaration: Node, binding: Binding): Part[] {
  if (declaration.type === "VariableDeclarator")
    return [binding.kind === "const" ? "const " : "let ", declaration, ";"];
  if (declaration.type.endsWith("Expression")) return [`const ${binding.name} = `, declaration, ";"];
  // In `@sealed export class`, the decorators stand outside the class's range.
  const early =
    "decorators" in declaration
      ? (declaration.decorators ?? []).filter((each) => each.start < declaration.start)
      : [];
  return [...early.flatMap((each) => [each, " "]), declaration, ";"];
}

/** Errs towards yes. */
const needsCompiler = (node: Node): boolean =>
  /^(?:TS|JSX|Class|ImportExpression)/.test(node.type) ||
  (node.type === "Identifier" && /^(?:require|__dirname|__filename)$/.test(node.name)) ||
  (node.type === "VariableDeclaration" && node.kind.endsWith("using")) ||
  (node.type === "Literal" && "regex" in node) ||
  ("optional" in node && node.optional === true);

/** The variables that the compiled form of `root` uses, although its text does not name them as values. */
function impliedBy(
  { scopes, text }: Script,
  root: Node,
  { jsxFactories = [], hasMetadata }: SliceOptions,
): Binding[] {
  const implied = new Set<Binding | undefined>();
  const pragmas = (): string[] =>
    Array.from(text.source.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g), (match) => match[1]!);
  walk(root, (node) => {
    if (node.type === "JSXElement" || node.type === "JSXFragment")
      for (const name of [...jsxFactories, ...pragmas()]) implied.add(lookUp(scopes.scopeAt(node), name));
    if (!hasMetadata || !/^Class(?:Declaration|Expression)$/.test(node.type)) return;
    if (someNode(node, ({ type }) => type === "Decorator"))
      for (const { binding, erased } of scopes.referencesIn(node))
        if (erased && /^(?:class|enum|import)$/.test(binding?.kind ?? "")) implied.add(binding);
  });
  return [...implied].filter((binding) => binding !== undefined);
}

interface Step {
  time: number;
  /** Among steps of one time, the greater comes first: an expression before its statement. */
  start: number;
  parts: Part[];
}

/** The steps of one scope, and the scopes in it that have some. */
interface Frame {
  steps: Step[];
  inner: Map<Scope, number>;
}

class SliceWriter {
  readonly imported = new Set<Node>();
  /** The pieces of source in the slice, and those of them that replayed statements can run. */
  readonly pieces = new Set<Node>();
  readonly guarded = new Set<Node>();
  readonly #setup: SetupPlan;
  readonly #frames = new Map<Scope, Frame>();
  readonly #declaredFor = new Set<Needs>();

  constructor(setup: SetupPlan) {
    this.#setup = setup;
  }

  #frameOf(scope: Scope): Frame {
    if (!this.#frames.has(scope)) this.#frames.set(scope, { steps: [], inner: new Map() });
    return this.#frames.get(scope)!;
  }

  #add(scope: Scope, { start, end }: Pick<Node, "start" | "end">, subject: number, parts: Part[]): void {
    for (const part of parts) if (typeof part !== "string") this.pieces.add(part as Node);
    this.#frameOf(scope).steps.push({ time: end, start, parts: [`\n${JOB}.task(${subject});`, ...parts] });
  }

  addNeeds(needs: Needs, subject: number, isGuarded = false): void {
    if (!isGuarded && this.#declaredFor.size === this.#declaredFor.add(needs).size) return;
    for (const binding of needs.keys()) {
      for (const node of valueDeclarations(binding)) {
        if (isGuarded) this.guarded.add(node);
        if (node.parent!.type === "ImportDeclaration") this.imported.add(node);
        else if (!this.pieces.has(node))
          this.#add(
            binding.scope,
            node,
            subject,
            isGuarded ? this.#declareGuarded(node, binding) : declare(node, binding),
          );
      }
    }
  }

  /** A declaration that only a replay needs runs under the same guard. */
  #declareGuarded(node: Node, binding: Binding): Part[] {
    if (node.type !== "VariableDeclarator") return declare(node, binding);
    const names = bindingsDeclaredBy(this.#setup.script.scopes, node)
      .map(({ name }) => name)
      .join(", ");
    return [`let [${names}] = ${JOB}.prepare(() => { `, ...declare(node, binding), ` return [${names}]; });`];
  }

  addSubject(index: number, statement: Part[]): void {
    const subject = this.#setup.subjects[index]!;
    const home = this.#setup.script.scopes.scopeAt(subject.node);
    this.addNeeds(subject.needs, index);
    const time = subject.node === home.node ? home.node.end + 1 : subject.node.end;
    this.#add(home, { start: subject.node.start, end: time }, index, statement);
    for (let scope = home; scope.parent; scope = scope.parent) {
      const { inner } = this.#frameOf(scope.parent);
      inner.set(scope, Math.max(inner.get(scope) ?? 0, this.#setup.spanOf(subject, scope.parent).first));
    }
    for (const { binding, request } of this.#setup.probes[index]!) {
      const end = this.#setup.spanOf(subject, binding.scope).first - 0.5;
      this.#add(binding.scope, { start: 0, end }, index, [
        `${JOB}.probe(() => ${binding.name}, ${JSON.stringify(request)});`,
      ]);
    }
  }

  addReplay({ statement, scope, subject, touches, failure }: Replay): void {
    if (this.pieces.has(statement)) return;
    const code = statement.type === "VariableDeclarator" ? statement.init! : statement;
    const tests = touches.map(({ binding, request, isCertain }) =>
      isCertain || !binding
        ? "true"
        : `${RUNTIME}.isChange(() => ${binding.name}, ${JSON.stringify(request)})`,
    );
    this.guarded.add(code);
    const head = `if (${[...new Set(tests)].join(" || ")}) ${JOB}.replay(${JSON.stringify(failure)}, () => ${code === statement ? "{" : "("}`;
    this.#add(scope, statement, subject, [head, code, code === statement ? "\n});" : "));"]);
  }

  /** A scope's steps by their time, each inner scope at the time when the program first enters it. */
  partsOf(scope: Scope): Part[] {
    const { steps, inner } = this.#frameOf(scope);
    const nested = Array.from(inner, ([child, time]): Step => {
      // Functions that only other modules call have no order among themselves, so they need not wait.
      const opening =
        time > scope.node.end && child.node.type !== "BlockStatement" ? `\n${JOB}.alongside(` : "\nawait (";
      return {
        time,
        start: scope.node.end * 2 - child.node.start,
        parts: [`${opening}(async () => {`, ...this.partsOf(child), "\n})());"],
      };
    });
    return [...steps, ...nested]
      .sort((a, b) => a.time - b.time || b.start - a.start)
      .flatMap(({ parts }) => parts);
  }
}

/** `statements` holds the code to run for each of the set-up plan's subjects. */
export function writeSlice(
  plan: PrecompilePlan,
  setup: SetupPlan,
  statements: readonly Part[][],
  options: SliceOptions,
): Slice {
  const { script } = plan;
  const writer = new SliceWriter(setup);
  statements.forEach((statement, index) => writer.addSubject(index, statement));
  for (const { needs, subject } of setup.replays.values()) writer.addNeeds(needs, subject, true);
  for (const replay of setup.replays.values()) writer.addReplay(replay);
  // The set grows as it is walked.
  for (const piece of needsSliceOptions(script) ? writer.pieces : [])
    writer.addNeeds(
      collectNeeds(script, [], setup.subjects[0]!.purpose, impliedBy(script, piece, options)),
      0,
    );

  const { imported, pieces, guarded } = writer;
  const text = buildTimeText(plan, guardEdits(script, guarded));
  const names: ImportedNames = new Map();
  const imports = script.program.body
    .filter(
      (node): node is NodeOf<"ImportDeclaration"> =>
        node.type === "ImportDeclaration" && node.specifiers.some((each) => imported.has(each)),
    )
    .map((each) => {
      const specifiers = each.specifiers.filter((specifier) => imported.has(specifier));
      names.set(each.source.value, [...(names.get(each.source.value) ?? []), ...specifiers.map(takenName)]);
      return importOf(each, specifiers, text.source, each.importKind === "type" ? "import type" : "import");
    });
  const { prologue = "" } = options;
  const pragmas = text.source.match(/@jsx\w*\s+[^\s*]+/g)?.map((pragma) => `/* ${pragma} */`) ?? [];
  const head = [...pragmas, ...imports, prologue, "export {};"].join("\n");
  const isPlain =
    ![...pieces].some((node) => someNode(node, needsCompiler)) && !/\b(?:with|assert|type)\b/.test(head);
  return {
    ...text.render([head, ...writer.partsOf(script.scopes.module)]),
    isPlain,
    imports: isPlain && prologue === "" ? names : undefined,
  };
}
