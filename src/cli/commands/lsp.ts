// `typefold lsp`: the language server for TypeScript 7.
import { serveLsp } from "../../editor/lsp/server.ts";
import type { Command } from "../command.ts";

const lsp: Command = {
  usage: "lsp [--profile NAME]",
  flags: { stdio: { type: "boolean", help: "Changes nothing. Some editors pass it to every server" } },
  maxPositionals: 0,
  // The client may keep the input open after it has asked for the exit.
  run: async ({ profile, define, config }) => process.exit(await serveLsp({ profile, define, config })),
};

export default lsp;
