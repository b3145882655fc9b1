// How many `missing-reexport` warnings are real. Usage: node bench/portability-precision.mjs PACKAGE_FOLDER...
//
// Each folder is an installed package with its dependencies. It is copied into a consumer that, as under pnpm, can
// import only the package and its peers. For each entry point that a warning names, consumer code is generated
// from what TypeScript 6's checker says about the API, with no help from typefold: it calls, constructs, reads and
// awaits, and exports each result. A warning is real if the compiler refuses to emit that code and names the
// warning's type as the reason.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import ts from "ts6";
import { checkPortability } from "../dist/src/portability/index.js";
import { consumerOf, OPTIONS } from "./portability-consumer.mjs";

/** Lays out a consumer whose node_modules holds only the package and its peers. */
function install(dir, { name, peerDependencies = {} }) {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "typefold-precision-")));
  const store = path.join(home, "node_modules/.pnpm/store/node_modules");
  fs.cpSync(dir.slice(0, -name.length), store, { recursive: true });
  const direct = [name, ...Object.keys(peerDependencies)].filter((each) =>
    fs.existsSync(path.join(store, each)),
  );
  for (const each of direct) {
    fs.mkdirSync(path.dirname(path.join(home, "node_modules", each)), { recursive: true });
    fs.symlinkSync(path.join(store, each), path.join(home, "node_modules", each), "junction");
  }
  const dependencies = Object.fromEntries(direct.map((each) => [each, "*"]));
  fs.writeFileSync(path.join(home, "package.json"), JSON.stringify({ type: "module", dependencies }));
  return home;
}

/** The names of the types that keep the generated consumer of one entry point from being emitted. */
function refusedNames(home, specifier) {
  const files = consumerOf(path.join(home, "probe.ts"), specifier).map((text, index) => {
    const file = path.join(home, `consumer-${index}.ts`);
    fs.writeFileSync(file, text);
    return file;
  });
  const program = ts.createProgram(files, OPTIONS);
  const checker = program.getTypeChecker();
  const namesIn = ({ messageText, file, start }) => {
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    const name = /(?:a reference to|using (?:private )?name) '(.*?)'/.exec(message)?.[1];
    if (name !== undefined && name !== "default") return name;
    // For a default export or a class with private members, the message does not hold the name.
    const type = checker.getTypeAtLocation(ts.getTokenAtPosition(file, start));
    return /private or protected|'default'/.test(message) ? checker.typeToString(type).match(/^[\w$]+/) : [];
  };
  return new Set(
    files.flatMap((file) => program.getDeclarationDiagnostics(program.getSourceFile(file)).flatMap(namesIn)),
  );
}

let [allWarnings, allReal] = [0, 0];
for (const dir of process.argv.slice(2).map((each) => path.resolve(each))) {
  const manifest = JSON.parse(fs.readFileSync(path.join(dir, "package.json"), "utf8"));
  const { diagnostics } = await checkPortability({ dir });
  const warnings = diagnostics
    .filter(({ rule }) => rule === "missing-reexport")
    .map(({ message }) =>
      /^`(.*?)` cannot be named through "(.*?)", yet `(.*)` hands/.exec(message).slice(1),
    );
  const home = install(dir, manifest);
  const specifiers = new Set(warnings.map(([, specifier]) => specifier));
  const refused = new Map([...specifiers].map((specifier) => [specifier, refusedNames(home, specifier)]));
  fs.rmSync(home, { recursive: true });
  const unconfirmed = warnings.filter(
    ([name, specifier]) => !name.split(".").some((part) => refused.get(specifier).has(part)),
  );
  console.log(
    `${manifest.name}@${manifest.version}: ${warnings.length - unconfirmed.length} of ${warnings.length} confirmed`,
  );
  for (const [name, specifier, usage] of unconfirmed)
    console.log(`  not confirmed: ${name} in ${specifier}: ${usage}`);
  const warned = new Set(diagnostics.flatMap(({ message }) => message.match(/[\w$]+/g)));
  const missed = new Set(
    [...refused.values()].flatMap((names) => [...names].filter((name) => !warned.has(name))),
  );
  if (missed.size > 0) console.log(`  refused with no warning: ${[...missed].join(" ")}`);
  allWarnings += warnings.length;
  allReal += warnings.length - unconfirmed.length;
}
console.log(
  `${allReal} of ${allWarnings} warnings confirmed (${((100 * allReal) / allWarnings).toFixed(1)}%)`,
);
