// Runs clean-up tasks when this process exits or gets a signal.
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const pending = new Set<() => void>();

function cleanUp(): void {
  // Newest first: a process must end before its folder is removed.
  for (const task of [...pending].reverse()) task();
  pending.clear();
  stopListening();
}

function onSignal(signal: NodeJS.Signals): void {
  cleanUp();
  // A listener took the signal's default action away. Where the host has its own, that decides.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function stopListening(): void {
  process.off("exit", cleanUp);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

/** Runs `task` if the process is ended early. The function that it returns runs `task` now instead. */
export function untilInterrupted(task: () => void): () => void {
  if (pending.size === 0) {
    process.on("exit", cleanUp);
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  pending.add(task);
  return () => {
    if (pending.delete(task)) task();
    if (pending.size === 0) stopListening();
  };
}
