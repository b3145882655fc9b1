// Starts and ends worker processes. A worker is a process and not a thread, because a thread that runs out
// of memory can take the dev server down with it, and one that waits on a subprocess cannot be stopped.
import { fork, type ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import type { Socket } from "node:net";

export const HEAP_FLAG = "--max-old-space-size";

const LEADS_GROUP = process.platform !== "win32";

/** A worker that has been started ahead of need, and the options that it was started with. */
let spare: { child: ChildProcess; nodeOptions: string | undefined } | undefined;
let taken = 0;

function start(): ChildProcess {
  const child = fork(createRequire(import.meta.url).resolve("#worker"), {
    execArgv: [
      "--experimental-vm-modules",
      "--disable-warning=ExperimentalWarning",
      ...(process.env["NODE_OPTIONS"]?.includes(HEAP_FLAG) ? [] : [`${HEAP_FLAG}=2048`]),
    ],
    // The last pipe tells the worker's group that the build is gone. See worker/lifetime.ts.
    stdio: ["ignore", "inherit", "inherit", "ipc", "pipe"],
    detached: LEADS_GROUP,
  });
  // While a job runs, its timer keeps the build alive. Nothing else may.
  child.unref();
  // Bun has no such method.
  child.channel?.unref?.();
  (child.stdio[4] as Socket | null)?.on("error", () => undefined).unref?.();
  return child.on("error", () => undefined);
}

/** Starts the next worker, so that it is ready when a realm needs one. */
export function startSpareWorker(): void {
  const nodeOptions = process.env["NODE_OPTIONS"];
  if (spare?.child.connected && spare.nodeOptions === nodeOptions) return;
  if (spare) killWorker(spare.child);
  spare = { child: start(), nodeOptions };
}

/** A worker in which no build-time code has run. */
export function takeWorker(): ChildProcess {
  startSpareWorker();
  const { child } = spare!;
  spare = undefined;
  // A process that builds twice is likely to build again.
  if (++taken > 1) setTimeout(startSpareWorker, 100).unref();
  return child;
}

/** Lets an idle worker run its exit listeners. It then ends its subprocesses. */
export function releaseWorker(child: ChildProcess): void {
  if (child.connected) child.disconnect();
  child.stdio[4]?.destroy();
}

export function killWorker(child: ChildProcess): void {
  try {
    if (LEADS_GROUP && child.pid) process.kill(-child.pid, "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // The whole group has ended already.
  }
  child.stdio[4]?.destroy();
}
