// Generated projects, and builds of them in a process of their own, as a user would run them.
import { execFileSync } from "node:child_process";
import path from "node:path";

/** Twenty lines of ordinary code. */
export const store = (n) => `
export interface Item${n} { id: number; label: string; tags?: string[] }

export class Store${n} {
  private items = new Map<number, Item${n}>();

  add(item: Item${n}): this {
    if (this.items.has(item.id)) throw new Error(\`Store ${n} already holds \${item.id}\`);
    this.items.set(item.id, { ...item, tags: item.tags ?? [] });
    return this;
  }

  /** The labels that match, best first. */
  search(query: string): string[] {
    const words = query.toLowerCase().split(/\\s+/);
    const score = ({ label }: Item${n}) => words.filter((word) => label.includes(word)).length * table[1];
    return [...this.items.values()].filter(score).sort((a, b) => score(b) - score(a)).map(({ label }) => label);
  }
}
`;

/** `count` modules in folders of 50, each folder behind a barrel. `head` declares the `table` that `body` uses. */
export function modules(count, head = (n) => `const table = [${n}, ${n + 1}];`, body = store) {
  const files = { "package.json": '{"type":"module"}' };
  const barrels = new Map();
  for (let n = 0; n < count; n++) {
    const folder = `part${Math.floor(n / 50)}`;
    barrels.set(folder, `${barrels.get(folder) ?? ""}export * from "./m${n}";\n`);
    files[`${folder}/m${n}.ts`] = head(n) + body(n);
  }
  for (const [folder, text] of barrels) files[`${folder}/index.ts`] = text;
  files["main.ts"] =
    `${[...barrels.keys()].map((folder) => `import * as ${folder} from "./${folder}";`).join("\n")}\nconsole.log(${[...barrels.keys()]});\n`;
  return files;
}

/** Returns { warm, peak }: the median milliseconds of the builds after the first, and the peak bytes of the process. */
export const buildInProcess = (dir, bundler, plugin = "", builds = 1) =>
  JSON.parse(
    execFileSync(
      process.execPath,
      [path.join(import.meta.dirname, "build-once.mjs"), bundler, plugin, String(builds)],
      {
        cwd: dir,
        encoding: "utf8",
        env: { ...process.env, NODE_ENV: "production" },
      },
    ),
  );
