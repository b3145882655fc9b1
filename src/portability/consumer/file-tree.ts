// Lists the consumer's files ahead of time, which saves TypeScript 7.1 about ten questions for each file of the package.
import path from "node:path";
import type { FileTree } from "../../compiler/file-callbacks.ts";
import { foldersUpFrom, isInside } from "../../source/paths.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { ConsumerInstallation } from "./installation.ts";

/** Which files are likely to be loaded decides only the speed: every other entry is there to be asked about. */
export function fileTreeOf(installation: ConsumerInstallation, view: DeclarationGraph): FileTree {
  const { files, root, name, ownPlace } = installation;
  const likely = new Set([...view.ownFiles.keys()].flatMap((file) => installation.placeOf(file) ?? []));
  const folders = new Set([ownPlace]);
  for (const file of likely) {
    for (const folder of foldersUpFrom(path.dirname(file))) {
      if (folders.has(folder) || !isInside(ownPlace, folder) || files.kindOf(folder) !== "folder") break;
      folders.add(folder);
    }
  }
  const entries = [...folders]
    .flatMap((folder) => installation.entriesOf(folder))
    .filter((entry) => !folders.has(entry));
  const isSent = (file: string): boolean =>
    (likely.has(file) || path.basename(file) === "package.json") && files.kindOf(file) === "file";
  return {
    sent: [...installation.writtenFiles(), ...entries.filter(isSent)],
    links: new Map([[path.join(root, "node_modules", name), ownPlace]]),
    askedAbout: [...installation.otherPackages(), ...entries.filter((entry) => !isSent(entry))],
  };
}
