// Transforms many small programs in one realm, and compares what each prints with its run without the plugin.
import fs from "node:fs";
import path from "node:path";
import { PluginSession } from "../../dist/src/transform/session.js";
import { createProject, runNode } from "../support/project.ts";

export interface Program {
  /** It has `precompile` imported on its first line, and `show(value)` prints. */
  main: string;
  files?: Record<string, string> | undefined;
}

export interface Comparison {
  /** "wrong" is a different output with no message. "noisy" is the same output with a warning. */
  outcome: "equal" | "noisy" | "warned" | "refused" | "wrong";
  messages: string;
  code: string;
  plain: string;
  built: string;
}

const RUN_ALL = `
import { inspect } from "node:util";
const outputs = [];
for (let n = 0; n < Number(process.argv[3]); n++) {
  const lines = [];
  console.log = (...values) => lines.push(inspect(values, { depth: 9 }));
  await import(\`./\${process.argv[2]}/\${n}/main.js\`).catch((error) => lines.push(\`threw \${error}\`));
  outputs.push(lines.join("\\n"));
}
process.stdout.write(JSON.stringify(outputs), () => process.exit());`;

export async function compareAll(programs: readonly Program[], options: object = {}): Promise<Comparison[]> {
  const sources = programs.map(
    ({ main }) => `import { precompile } from "typefold"; ${main.replaceAll("show(", "console.log(")}`,
  );
  const files = programs.flatMap((program, n) =>
    Object.entries({ ...program.files, "main.js": sources[n]! }).flatMap(([name, text]) =>
      ["plain", "built"].map((copy) => [`${copy}/${n}/${name}`, text]),
    ),
  );
  const dir = createProject({
    "package.json": '{"type":"module"}',
    "run.js": RUN_ALL,
    ...Object.fromEntries(files),
  });
  const session = new PluginSession(options, { root: dir, symbols: {} });
  const results = [];
  for (const [n, source] of sources.entries()) {
    const file = path.join(dir, `built/${n}/main.js`);
    results.push({
      file,
      ...(await session.transform(source, { file, language: "jsx" }, async () => undefined)),
    });
  }
  session.reset();
  for (const { file, code } of results) fs.writeFileSync(file, code);
  const [plain, built] = ["plain", "built"].map((copy): string[] =>
    JSON.parse(runNode(dir, ["run.js", copy, String(programs.length)]).stdout),
  );
  return results.map(({ errors, warnings, code }, n) => {
    const isSame = plain![n] === built![n];
    const outcome =
      errors.length > 0
        ? "refused"
        : warnings.length > 0
          ? isSame
            ? "noisy"
            : "warned"
          : isSame
            ? "equal"
            : "wrong";
    return {
      outcome,
      messages: [...errors, ...warnings].join("\n"),
      code,
      plain: plain![n]!,
      built: built![n]!,
    };
  });
}

export const packageFiles = (name: string, code: string, manifest: object = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    name,
    type: "module",
    main: "index.js",
    ...manifest,
  }),
  [`node_modules/${name}/index.js`]: code,
});
