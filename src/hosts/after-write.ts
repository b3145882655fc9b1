// The `declarations` and `portability` options, which act once the build is written.
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import type { Messages } from "../transform/build-error.ts";
import type { PluginSession } from "../transform/session.ts";

async function writeAndCheck(session: PluginSession, messages: Messages): Promise<void> {
  const { root: dir, settings, options } = session;
  const add = ({ errors, warnings }: Messages): void => {
    messages.errors.push(...errors);
    messages.warnings.push(...warnings);
  };
  if (options.declarations) {
    const { writeDeclarations } = await import("../compiler/write-declarations.ts");
    const { root, diagnostics } = await writeDeclarations({
      dir,
      settings,
      outDir: path.resolve(dir, options.declarations.outDir),
    });
    add(session.describe(diagnostics, root));
  }
  if (options.portability && messages.errors.length === 0) {
    const { runPortability } = await import("../portability/index.ts");
    const { diagnostics } = await runPortability({ dir }, settings);
    add(session.describe(diagnostics));
  }
}

export async function afterWrite(session: PluginSession): Promise<Messages> {
  const messages: Messages = { errors: [], warnings: [] };
  try {
    await writeAndCheck(session, messages);
  } catch (error) {
    if (!(error instanceof TypefoldError)) throw error;
    messages.errors.push(error.message);
  }
  return messages;
}
