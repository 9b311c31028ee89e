import type { NetDevice } from "../device/net-device.js";
import { QueuedNetDevice } from "../device/queued-net-device.js";
import type { Packet } from "../packet/packet.js";

/**
 * Passes a line to `write` for each thing that happens to a frame on a device: `+` queued, `-` sent,
 * `r` received or `d` dropped, then the time in seconds, the device and the frame. Returns a function
 * that ends the trace. `AsciiTraceHelper`, from the `/node` export, writes a file.
 */
export function traceAscii(device: NetDevice, write: (line: string) => void): () => void {
  const name = /^[\w/.-]+$/.test(device.name) ? device.name : JSON.stringify(device.name);
  const note = (event: string, frame: Packet, remark = ""): void => {
    const { now } = device.simulator;
    write(
      `${event} ${Math.floor(now / 1e9)}.${String(now % 1e9).padStart(9, "0")} ${name} ${frame}${remark}\n`,
    );
  };
  const queue = device instanceof QueuedNetDevice ? device.queue : undefined;
  const stops = [
    queue?.enqueued.connect((frame) => note("+", frame)),
    (queue?.dequeued ?? device.macTx).connect((frame) => note("-", frame)),
    device.macRx.connect((frame) => note("r", frame)),
    device.node.deviceDrop.connect(
      (frame, reason, where) => where === device && note("d", frame, ` (${reason})`),
    ),
  ];
  return (): void => {
    for (const stop of stops) stop?.();
  };
}
