import { formatTime, type Time, transmissionTime } from "@packetloom/core";
import type { NetDevice } from "../device/net-device.js";
import { DropTailQueue } from "../queue/drop-tail-queue.js";
import type { Queue } from "../queue/queue.js";
import type { QueueDisc } from "./queue-disc.js";

/** So few frames are what a real driver's ring holds too. */
const MOST_HARMLESS_FRAMES = 10;

/** Warns if a device's own queue is so long that its queue disc has little left to decide. */
export function warnIfDefeated(queueDisc: QueueDisc, device: NetDevice, queue: Queue): void {
  const { rate, mtu } = device;
  if (!(queue instanceof DropTailQueue) || rate === undefined) return;
  const { unit, limit } = queue.maxSize;
  const packets = unit === "packets" ? limit : Math.floor(limit / mtu);
  const time: Time = transmissionTime(packets * mtu, rate);
  if (packets <= MOST_HARMLESS_FRAMES || queueDisc.worksBehind(packets, time)) return;
  device.simulator.log.warn(
    "queue-disc-behind-queue",
    `the queue disc of ${device.name} acts only once the device's own queue is full, and that holds ${limit} ${unit}, or ${formatTime(time)} of traffic; give the link queue: 1p`,
  );
}
