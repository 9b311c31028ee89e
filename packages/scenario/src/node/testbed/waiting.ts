import type { ChildProcess } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import type { NamespaceListener, NetworkNamespace } from "@packetloom/fd-net-device";

// All in milliseconds.
const LOOK_EVERY = 20;
/** A server often opens several sockets in a row. */
const SETTLING_TIME = 60;
/** How long a server that has exited with 0 has for a daemon of its own to listen. */
const DAEMON_TIME = 2000;

/** Resolves to true once `isDone`, or to false after `most` milliseconds. */
export async function waitUntil(isDone: () => boolean, most: number): Promise<boolean> {
  for (const end = performance.now() + most; !isDone(); await sleep(LOOK_EVERY))
    if (performance.now() >= end) return false;
  return true;
}

export function hasExited({ exitCode, signalCode }: ChildProcess): boolean {
  return exitCode !== null || signalCode !== null;
}

/** The sockets that a server opens: none if it fails, or has none after `most` milliseconds, or if the wait is called off. */
export async function waitForListeners(
  namespace: NetworkNamespace,
  server: ChildProcess,
  before: readonly NamespaceListener[],
  most: number,
  isCalledOff: () => boolean,
): Promise<NamespaceListener[]> {
  const added = (): NamespaceListener[] =>
    namespace.listeners.filter(
      (one) => !before.some(({ protocol, port }) => protocol === one.protocol && port === one.port),
    );
  await waitUntil(() => added().length > 0 || hasExited(server) || isCalledOff(), most);
  if (server.exitCode === 0) await waitUntil(() => added().length > 0 || isCalledOff(), DAEMON_TIME);
  if (added().length > 0) await sleep(SETTLING_TIME);
  return added();
}
