// `next build` of 1,000 modules with no marker, with and without typefold, from an empty cache.
// Next.js is not a dependency of this repository, so the first run installs it in the temporary folder.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { modules } from "../builds.mjs";
import { race, repository } from "../measure.mjs";

const dir = path.join(fs.realpathSync(os.tmpdir()), `typefold-bench-next-${os.userInfo().username}`);

function prepare() {
  const files = {
    ...modules(1000),
    "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.js": '"use client";\nimport "../main.ts";\nexport default () => <p>Ready</p>;',
    "next.config.js": `const config = { typescript: { ignoreBuildErrors: true } };
      export default process.env.WITH_TYPEFOLD ? (await import("typefold/next")).default()(config) : config;`,
  };
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  }
  const npm = (command) => execSync(`npm ${command}`, { cwd: dir, encoding: "utf8", stdio: "pipe" }).trim();
  const tarball = npm(`pack --silent --ignore-scripts "${repository}"`).split("\n").at(-1);
  fs.rmSync(path.join(dir, "node_modules/typefold"), { recursive: true, force: true });
  npm(
    `install --prefer-offline --no-audit --no-fund --no-package-lock next@16 react@19 react-dom@19 ./${tarball}`,
  );
}

/** It only compiles: rendering the pages takes the same time either way, which would flatter the ratio. */
function build(bundler, WITH_TYPEFOLD) {
  fs.rmSync(path.join(dir, ".next"), { recursive: true, force: true });
  const args = [
    "node_modules/next/dist/bin/next",
    "build",
    `--${bundler}`,
    "--experimental-build-mode",
    "compile",
  ];
  execFileSync(process.execPath, args, {
    cwd: dir,
    stdio: "pipe",
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1", WITH_TYPEFOLD },
  });
}

async function compare(bundler, rounds) {
  const contenders = { plain: () => build(bundler, ""), typefold: () => build(bundler, "1") };
  const { plain, typefold } = await race(contenders, { rounds, warmUps: 0 });
  return {
    work: `Next.js with ${bundler}: time against no plugin`,
    ratio: typefold / plain,
    detail: `${typefold.toFixed(0)} ms against ${plain.toFixed(0)} ms`,
  };
}

export default async function next() {
  prepare();
  return [await compare("turbopack", 5), await compare("webpack", 3)];
}
