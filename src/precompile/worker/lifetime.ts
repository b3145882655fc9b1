// Ends the worker and its subprocesses when the build ends, however it ends and whatever they are doing.
import { spawn } from "node:child_process";

/** The build holds the other end of this pipe, and never writes to it. */
const LIFELINE = 4;

/** Windows needs none of this: there, Node ends a process's children together with it. */
export function endWithBuild(): void {
  const [exit, kill] = [process.exit.bind(process), process.kill.bind(process)];
  const leadsGroup = process.platform !== "win32";
  process.on("disconnect", () => {
    // After the exit listeners of build-time code.
    if (leadsGroup) process.on("exit", () => kill(-process.pid, "SIGKILL"));
    exit();
  });
  if (!leadsGroup) return;
  // Code in an endless loop never hears that the build is gone. This shell does, as its input closes.
  spawn("/bin/sh", ["-c", "read _; sleep 1; kill -s KILL 0"], { stdio: [LIFELINE, "ignore", "ignore"] })
    .on("error", () => undefined)
    .unref();
}
