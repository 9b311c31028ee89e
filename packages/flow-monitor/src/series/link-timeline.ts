import { type DataRate, transmissionTime } from "@packetloom/core";
import { type QueuedNetDevice, VariableNetDevice } from "@packetloom/network";
import type { LinkSeries } from "../result/details.js";
import { IntervalTable } from "./interval-table.js";
import type { SeriesClock } from "./series-clock.js";

const [BUSY, WAITING] = [0, 1];

/** The running time series of one device's sending side. */
export class LinkTimeline {
  readonly #device: QueuedNetDevice;
  readonly #table: IntervalTable;
  #countedUntil: number;
  #busyUntil = 0;
  #waiting = 0;

  constructor(device: QueuedNetDevice, clock: SeriesClock) {
    this.#device = device;
    this.#table = new IntervalTable(clock, 2);
    this.#countedUntil = device.simulator.now;
    const update = (): void => this.catchUp();
    device.phyTxBegin.connect((frame) => {
      this.#table.countPacket();
      update();
      this.#busyUntil =
        device instanceof VariableNetDevice
          ? device.busyUntil
          : device.simulator.now + transmissionTime(frame.size, device.rate as DataRate);
    });
    for (const queue of [device.queue, device.queueDisc]) {
      for (const trace of queue ? [queue.enqueued, queue.dequeued, queue.dropped] : []) trace.connect(update);
    }
  }

  /** Call {@link catchUp} first. */
  snapshot(): LinkSeries {
    const { node, index, channel, simulator } = this.#device;
    const share = (column: number): number[] =>
      this.#table.map(simulator.now, (row, length) => (row[column] as number) / length);
    return {
      node: node.name,
      device: index,
      peers: channel?.devices.filter((other) => other !== this.#device).map((other) => other.node.name) ?? [],
      first: this.#table.first,
      use: share(BUSY),
      queue: share(WAITING),
    };
  }

  catchUp(): void {
    const { simulator, queue, queueDisc } = this.#device;
    this.#table.spread(this.#countedUntil, Math.min(simulator.now, this.#busyUntil), BUSY, 1);
    if (this.#waiting > 0) this.#table.spread(this.#countedUntil, simulator.now, WAITING, this.#waiting);
    this.#countedUntil = simulator.now;
    this.#waiting = queue.packets + (queueDisc?.packets ?? 0);
  }
}
