import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Testbed } from "packetloom/node";
import { arrangeDrop, type LinuxCase, SECONDS, scenarioOf } from "./cases.js";

const PEER = ["python3", fileURLToPath(new URL("peer.py", import.meta.url))];
const FIRST_PORT = 7000;

/** Starts a receiver and, once it listens, gives a function that waits for its bytes and seconds. */
async function startReceiver(
  testbed: Testbed,
  port: string,
  bytes: number,
): Promise<() => Promise<number[]>> {
  const { stdout } = testbed.spawn("receiver", [...PEER, port, "receive", String(SECONDS), String(bytes)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines = createInterface(stdout as NodeJS.ReadableStream)[Symbol.asyncIterator]();
  const nextLine = async (): Promise<string> => {
    const { value, done } = await lines.next();
    if (done) throw new Error("the receiver ended without its figures");
    return value;
  };
  await nextLine();
  return async () => (await nextLine()).split(" ").map(Number);
}

async function send(testbed: Testbed, words: readonly string[]): Promise<void> {
  const { status, stderr } = await testbed.run("sender", [...PEER, ...words]);
  if (status !== 0)
    throw new Error(
      `the sender failed; is its congestion control in net.ipv4.tcp_allowed_congestion_control?\n${stderr}`,
    );
}

/** The case's figure from one run with the kernel's TCP at both ends, in namespaces of their own. */
export async function measure(linuxCase: LinuxCase, run: number): Promise<number> {
  const { congestion, bytes } = linuxCase;
  const testbed = await Testbed.open(scenarioOf(linuxCase, run), { nodes: ["sender", "receiver"] });
  try {
    arrangeDrop(linuxCase, testbed.simulation);
    const portOf = (index: number): string => String(FIRST_PORT + index);
    const receivers = await Promise.all(
      congestion.map((_, index) => startReceiver(testbed, portOf(index), bytes)),
    );
    const [[[received = 0, seconds = 0] = []]] = await Promise.all([
      Promise.all(receivers.map((figures) => figures())),
      ...congestion.map((name, index) => send(testbed, [portOf(index), "send", name, String(bytes)])),
    ]);
    if (bytes === 0) return (received * 8) / SECONDS / 1e6;
    return received === bytes ? seconds * 1e3 : Number.NaN;
  } finally {
    await testbed.close();
  }
}
