#!/usr/bin/env node
// The `typefold` executable.
import { main } from "./main.ts";

// A reader such as `head` may close the pipe early. The exit status must still tell the result.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});
process.exitCode = await main(process.argv.slice(2));
