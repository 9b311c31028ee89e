import type { Simulator, Time } from "@packetloom/core";
import { type NetDevice, type Node, NodeLocation, RadioActivity, type RadioEvent } from "@packetloom/network";
import type { FlowMonitorResult } from "../result/result.js";
import type { SwitchSchedule } from "./switch-schedule.js";

/** Enough to draw each node's path, and few enough in all to keep a result small. */
const [MOST_POINTS_EACH, MOST_POINTS_IN_ALL] = [1000, 500_000];

class RadioRecord {
  transmissions = 0;
  airtime = 0;
  retries = 0;
  failedReceptions = 0;
}

/** What a monitor counts that belongs to no flow: radios, hosts, and routing's own packets. */
export class NetworkRecord {
  readonly #simulator: Simulator;
  readonly #schedule: SwitchSchedule;
  readonly #radios = new Map<NetDevice, RadioRecord>();
  #routing: { packets: number; bytes: number; malformed: number } | undefined;
  /** How long the monitor had been on at its last reset, in nanoseconds. */
  #uncountedTime = 0;

  constructor(simulator: Simulator, schedule: SwitchSchedule) {
    this.#simulator = simulator;
    this.#schedule = schedule;
    simulator
      .shared(RadioActivity)
      .event.connect((device, event, amount) => this.#countRadio(device, event, amount));
  }

  countRouting(packets: number, bytes: number, malformed: number): void {
    this.#routing ??= { packets: 0, bytes: 0, malformed: 0 };
    if (!this.#schedule.isOnAt(this.#simulator.now)) return;
    this.#routing.packets += packets;
    this.#routing.bytes += bytes;
    this.#routing.malformed += malformed;
  }

  reset(): void {
    this.#radios.clear();
    this.#routing &&= { packets: 0, bytes: 0, malformed: 0 };
    this.#uncountedTime = this.#schedule.timeOnBy(this.#simulator.now);
  }

  snapshot(nodes: readonly Node[]): Pick<FlowMonitorResult, "radios" | "routing" | "positions" | "hosts"> {
    const { now } = this.#simulator;
    const time = this.#schedule.timeOnBy(now) - this.#uncountedTime;
    const radios = nodes
      .flatMap(({ devices }) => devices.filter(({ isWireless }) => isWireless))
      .map((device) => {
        const { transmissions, airtime, retries, failedReceptions } =
          this.#radios.get(device) ?? new RadioRecord();
        const airtimeShare = time > 0 ? Math.min(1, airtime / time) : 0;
        return {
          node: device.node.name,
          device: device.index,
          transmissions,
          airtime: airtime as Time,
          airtimeShare,
          retries,
          failedReceptions,
        };
      });
    const hosts = nodes.flatMap(({ name, devices }) =>
      devices.flatMap(({ index, hostCounts }) =>
        hostCounts ? { node: name, device: index, ...hostCounts } : [],
      ),
    );
    const located = nodes.filter((node) => node.find(NodeLocation));
    const most = Math.max(2, Math.min(MOST_POINTS_EACH, Math.floor(MOST_POINTS_IN_ALL / located.length)));
    const positions = located.map((node) => ({
      node: node.name,
      points: node.get(NodeLocation).track(now, most),
    }));
    return {
      ...(radios.length > 0 && { radios }),
      ...(hosts.length > 0 && { hosts }),
      ...(this.#routing && { routing: { ...this.#routing } }),
      ...(positions.length > 0 && { positions }),
    };
  }

  #countRadio(device: NetDevice, event: RadioEvent, amount: number): void {
    if (!this.#schedule.isOnAt(this.#simulator.now)) return;
    let record = this.#radios.get(device);
    if (record === undefined) {
      record = new RadioRecord();
      this.#radios.set(device, record);
    }
    if (event === "failed-reception") record.failedReceptions += amount;
    else if (event === "retry") record.retries += amount;
    else {
      record.transmissions++;
      record.airtime += amount;
    }
  }
}
