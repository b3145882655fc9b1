// Reports the errors that a strict consumer's compiler finds, and that no other rule explains.
import { isPeer } from "../../resolution/manifest.ts";
import { packageTypedBy } from "../../resolution/specifier.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { errorPlacer } from "../consumer/error-findings.ts";
import { needsNodeTypes } from "../consumer/explained-errors.ts";
import type { ConsumerError } from "../consumer/strict-check.ts";
import type { CompiledRule, PackageFinding } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";

const MISSING_NAME_CODES = [2305, 2459, 2460, 2614, 2694, 2724];

function adviceFor(error: ConsumerError): string {
  if (needsNodeTypes(error)) {
    return 'It needs the types of Node. Load them with `/// <reference types="node" preserve="true" />` and declare "@types/node", or list "node" under `portability.assume`.';
  }
  if (error.dependency) {
    return `Use a version of ${quoted(error.dependency.name)} whose declarations compile, or keep its types out of the public declarations.`;
  }
  return MISSING_NAME_CODES.includes(error.code)
    ? "Publish that name, or stop using it. `stripInternal`, an old build or an augmentation that is not published can be why it is missing."
    : "Correct the declaration, or the tool that writes it. With `skipLibCheck`, consumers may get `any` in silence.";
}

export const brokenDeclaration: CompiledRule = {
  name: "broken-declaration",
  level: "error",
  summary: "The declarations do not compile for a strict consumer",
  find: ({ view, consumer }) => {
    const place = errorPlacer(view);
    const unavailable = view.ownEdges.filter(({ cause }) => cause === "unavailable");
    const uncertain = reachableFrom(
      unavailable.map(({ from }) => from),
      view.ownImportersOf,
    );
    const names = listOf([...new Set(unavailable.map(({ packageName }) => quoted(packageName!)))]);
    return consumer.errors.map((error): PackageFinding => {
      const { description, ...at } = place(error);
      const { dependency, setup, file = "" } = error;
      const shared = { ...at, help: adviceFor(error) };
      if (dependency) {
        // The consumer chooses a peer's version.
        const ofPeer = isPeer(view.context.subject.manifest, packageTypedBy(dependency.name));
        const message = `A ${ofPeer ? "peer" : "dependency"}'s declarations do not compile for a consumer. ${description}`;
        return { ...shared, message, ...(ofPeer && { severity: "warning" }) };
      }
      const conditions =
        setup.conditions.length > 0 ? ` with the condition ${listOf(setup.conditions.map(quoted))}` : "";
      const message = `This does not compile for a consumer${conditions}: ${description}`;
      // The builds of one source name their files with different extensions.
      const identity = description.replace(/\.[cm]?[jt]s\b/g, "");
      return uncertain.has(file)
        ? {
            ...shared,
            identity,
            severity: "warning",
            message: `${message}\nThat may be because ${names} could not be read.`,
          }
        : { ...shared, identity, message };
    });
  },
};
