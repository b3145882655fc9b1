import fs from "node:fs";
import path from "node:path";
import { createProject, repository } from "./project.ts";

/** A copy of an example, in which the dev dependencies that it names and this repository has are installed. */
export function copyExample(name: string) {
  const source = path.join(repository, "examples", name);
  const { devDependencies } = JSON.parse(fs.readFileSync(path.join(source, "package.json"), "utf8"));
  const packages = Object.keys(devDependencies).filter((each) =>
    fs.existsSync(path.join(repository, "node_modules", each)),
  );
  const dir = createProject({}, { packages });
  fs.cpSync(source, dir, { recursive: true });
  return dir;
}
