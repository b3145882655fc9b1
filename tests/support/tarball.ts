import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { repository, temporaryFolder, writeFiles } from "./project.ts";

let tarball: string | undefined;

/** Packs a copy, because packing the checkout would rebuild it under the other tests. */
export function packedTarball() {
  if (tarball) return tarball;
  const dir = temporaryFolder();
  const { scripts: _, ...manifest } = JSON.parse(
    fs.readFileSync(path.join(repository, "package.json"), "utf8"),
  );
  for (const entry of ["dist", "editor", "docs", "README.md", "LICENSE"])
    fs.cpSync(path.join(repository, entry), path.join(dir, entry), { recursive: true });
  writeFiles(dir, { "package.json": JSON.stringify(manifest) });
  return (tarball = path.join(dir, execSync("npm pack --silent", { cwd: dir, encoding: "utf8" }).trim()));
}
