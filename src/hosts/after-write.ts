// Carries out the `declarations` and `portability` options, once the build is written.
import path from "node:path";
import { isSamplingNote } from "../portability/consumer/sampling.ts";
import { TypefoldError } from "../source/errors.ts";
import { joinMessages, ruleMessage, type Messages } from "../transform/build-error.ts";
import type { PluginSession } from "../transform/session.ts";

/** Reports a job that could not run under the name of its option. */
async function attempt(option: string, job: () => Promise<Messages>): Promise<Messages> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof TypefoldError)) throw error;
    return { errors: [ruleMessage(option, error.message)], warnings: [] };
  }
}

export const emitDeclarations = (session: PluginSession): Promise<Messages> =>
  attempt("declarations", async () => {
    const { root: dir, settings, options } = session;
    if (!options.declarations) return joinMessages();
    const { writeDeclarations } = await import("../compiler/write-declarations.ts");
    const outDir = path.resolve(dir, options.declarations.outDir);
    const { root, diagnostics } = await writeDeclarations({ dir, settings, outDir });
    return session.describe(diagnostics, root);
  });

export const checkPackage = (session: PluginSession): Promise<Messages> =>
  attempt("portability", async () => {
    if (!session.options.portability) return joinMessages();
    const { runPortability } = await import("../portability/index.ts");
    const { diagnostics, notes } = await runPortability({ dir: session.root }, session.settings);
    // Not a warning, which would fail the builds that allow none.
    for (const note of notes.filter(isSamplingNote)) console.warn(`typefold: ${note}`);
    const warnings = notes
      .filter((note) => !isSamplingNote(note))
      .map((note) => ruleMessage("portability", note));
    return joinMessages(session.describe(diagnostics), { errors: [], warnings });
  });

export async function afterWrite(session: PluginSession): Promise<Messages> {
  const emitted = await emitDeclarations(session);
  return emitted.errors.length > 0 ? emitted : joinMessages(emitted, await checkPackage(session));
}
