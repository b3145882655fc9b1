// Usage: node bare-proxy.mjs SCRIPT ARGS... Runs a language server, and passes bytes to and from it without a look.
import { spawn } from "node:child_process";

const server = spawn(process.execPath, process.argv.slice(2), { stdio: ["pipe", "pipe", "inherit"] });
process.stdin.pipe(server.stdin);
server.stdout.pipe(process.stdout);
