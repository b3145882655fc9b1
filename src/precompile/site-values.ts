// Finds the values that a realm's calls have been given elsewhere in the build, and stores those it makes.
import { hash } from "node:crypto";
import fs from "node:fs";
import { remembered } from "../source/remembered.ts";
import { overlaps } from "./analysis/globals.ts";
import type { SiteIdentity } from "./analysis/sites.ts";
import type { BuildContext } from "./context.ts";
import type { Dependencies } from "./dependencies.ts";
import type { JobOutcome, RealmSetup, SiteValue } from "./protocol.ts";
import type { UnitEntry, Units } from "./units.ts";
import type { StoredValue, ValueStore } from "./value-store.ts";

/** The input that stands for all of a build's symbols. */
const SYMBOLS = "symbols";
const UNSETTLED = "changed while the code ran";
const MOST_VARIANTS = 4;

const toText = (value: unknown): string => JSON.stringify(value) ?? "";

export class SiteValues {
  /** By key, the value that each site has in this realm. */
  readonly known: Map<string, SiteValue> = new Map();
  readonly #store: ValueStore;
  readonly #units: Units;
  readonly #context: BuildContext;
  readonly #setup: RealmSetup;
  /** Rounded up, since a file's time has fractions of a millisecond. */
  readonly #openedAt = Date.now() + 1;
  readonly #signatures = new Map<string, string>();
  /** A package may read a variable once and keep it, so each counts for all later values. */
  readonly #variables = new Set<string>();

  constructor(store: ValueStore, units: Units, context: BuildContext, setup: RealmSetup) {
    this.#store = store;
    this.#units = units;
    this.#context = context;
    this.#setup = setup;
  }

  readonly #stateOf = remembered((input: string): string => {
    const { processEnv, define, importMetaEnv } = this.#setup;
    if (input === SYMBOLS) return toText([[...this.#context.settings.symbols.values], define, importMetaEnv]);
    if (input === "variable *") return hash("sha1", toText(processEnv));
    if (input.startsWith("variable define ")) return toText(define[input.slice("variable define ".length)]);
    if (input.startsWith("variable ")) return toText(processEnv[input.slice("variable ".length)]);
    try {
      const { ctimeMs, size } = fs.statSync(input);
      return ctimeMs > this.#openedAt ? UNSETTLED : `${ctimeMs} ${size}`;
    } catch {
      return "missing";
    }
  });

  /** What the bundler puts in the place of some globals. */
  #replacementsOf(paths: readonly string[]): string {
    const { define, importMetaEnv } = this.#setup;
    const all = [
      ...Object.entries(define),
      ...Object.entries(importMetaEnv).map(([name, value]) => [`import.meta.env.${name}`, value] as const),
    ];
    return paths.length === 0
      ? ""
      : toText(all.filter(([name]) => paths.some((path) => overlaps(path, name))));
  }

  readonly #digestOfUnit = remembered(({ unit }: UnitEntry): string => {
    const natives = Object.values(unit.imports).flatMap((target) =>
      "native" in target ? target.native : [],
    );
    const meta =
      unit.code.match(/(?:import\.meta|__importMeta)\??\.env(?:\.[\w$]+)?|\.defined\.value\d/g) ?? [];
    const replaced = meta.some((each) => each.startsWith(".defined"))
      ? this.#stateOf(SYMBOLS)
      : this.#replacementsOf(meta.map((each) => each.replace(/^.*?\.env/, "import.meta.env")));
    return hash("sha1", [unit.file, unit.code, natives.sort(), replaced].join("\0"));
  });

  readonly #digestOfGraph = remembered((id: number): string =>
    hash("sha1", this.#units.graphOf(id).map(this.#digestOfUnit).sort().join()),
  );

  #signatureOf({ key, specifiers, globals }: SiteIdentity, { unit }: UnitEntry): string {
    const imports = specifiers?.map((specifier) => {
      const target = unit.imports[specifier];
      return target && "unit" in target ? this.#digestOfGraph(target.unit) : toText(target);
    });
    return [
      key,
      imports ?? this.#digestOfGraph(unit.id),
      this.#replacementsOf(globals),
      this.#context.settings.config.precompile?.serializers,
    ].join(" ");
  }

  #isCurrent({ inputs }: StoredValue): boolean {
    return [...inputs].every(([input, state]) => state !== UNSETTLED && state === this.#stateOf(input));
  }

  /** Takes the stored values for the sites in `graph`. Gives the signatures of those that have none. */
  adopt(graph: readonly UnitEntry[]): string[] {
    return graph.flatMap((entry) =>
      entry.sites.flatMap((site) => {
        if (this.known.has(site.key)) return [];
        const signature = this.#signatures.get(site.key) ?? this.#signatureOf(site, entry);
        this.#signatures.set(site.key, signature);
        const stored = this.#store.values.get(signature)?.find((each) => this.#isCurrent(each));
        if (stored) this.known.set(site.key, stored.value);
        return stored ? [] : signature;
      }),
    );
  }

  /** Adopts what it can, and keeps other realms from running the other sites until the result is called. */
  async claim(graph: readonly UnitEntry[]): Promise<() => void> {
    const { claims } = this.#store;
    let open: string[];
    for (;;) {
      open = this.adopt(graph);
      const foreign = open.map((each) => claims.get(each)).find((claim) => claim && claim.owner !== this);
      if (!foreign) break;
      // It claims nothing while it waits, so two realms cannot wait for each other.
      await foreign.released;
    }
    let release!: () => void;
    const claim = { owner: this, released: new Promise<void>((resolve) => (release = resolve)) };
    for (const signature of open) if (!claims.has(signature)) claims.set(signature, claim);
    return () => {
      for (const signature of open) if (claims.get(signature) === claim) claims.delete(signature);
      release();
    };
  }

  /**
   * Keeps the values that a job made. `own` are the sites of the job's own module, whose inputs it knows
   * better than a job that merely imported them. They are undefined if it failed. `usedSymbols` is set if it loaded code that no signature covers.
   */
  keep(
    { values, variables }: JobOutcome,
    own: readonly string[] | undefined,
    { files, folders }: Dependencies,
    usedSymbols: boolean,
  ): void {
    for (const name of variables) this.#variables.add(`variable ${name}`);
    for (const [key, value] of values) this.known.set(key, value);
    if (!own) return;
    const names = [...files, ...folders, ...this.#variables, ...(usedSymbols ? [SYMBOLS] : [])];
    const inputs = new Map(names.map((name) => [name, this.#stateOf(name)]));
    const owned = new Set(own);
    for (const key of new Set([...values.map(([each]) => each), ...own])) {
      const [signature, value] = [this.#signatures.get(key), this.known.get(key)];
      if (!signature || !value) continue;
      const stored = this.#store.values.get(signature) ?? [];
      const others = stored.filter((each) => !this.#isCurrent(each));
      if (owned.has(key) || others.length === stored.length)
        this.#store.values.set(signature, [{ value, inputs }, ...others].slice(0, MOST_VARIANTS));
    }
  }
}
