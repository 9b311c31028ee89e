import {
  type DataRate,
  type DataRateLike,
  MAX_TIME,
  OptionSet,
  type RandomStream,
  StreamSet,
  type Time,
  toDataRate,
} from "@packetloom/core";
import { DelayLine } from "../device/delay-line.js";
import type { QueuedNetDeviceOptions } from "../device/queued-net-device.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import { PointToPointNetDevice } from "../point-to-point/point-to-point-net-device.js";
import { CONDITION_KINDS, type LinkChange, type LinkConditions, type Phase, phasesOf } from "./conditions.js";
import { DeliveryTrace } from "./delivery-trace.js";
import { SendingClock } from "./sending-clock.js";

/** Options of a {@link VariableNetDevice}, which hold for the frames that it sends. It needs a `rate` or a `trace`. */
export interface VariableNetDeviceOptions extends QueuedNetDeviceOptions, LinkConditions {
  /** When it may send, in place of a rate. The trace starts with the simulation. */
  readonly trace?: DeliveryTrace | undefined;
  /** Whether a frame waits for those before it, when jitter or a change would let it arrive sooner. Default true. */
  readonly keepOrder?: boolean | undefined;
  /** New conditions at later times. A rate ends a trace. */
  readonly changes?: readonly LinkChange[] | undefined;
}

export const DIRECTION_KINDS = {
  ...CONDITION_KINDS,
  trace: "other",
  keepOrder: "other",
  changes: "other",
  queue: "other",
} as const;

const OPTIONS = new OptionSet<VariableNetDeviceOptions>("VariableNetDevice", {
  ...DIRECTION_KINDS,
  mtu: "other",
  address: "other",
});

function clockFor(options: VariableNetDeviceOptions, { simulator }: Node): SendingClock {
  const { rate, trace, changes = [] } = options;
  if (trace !== undefined && !(trace instanceof DeliveryTrace))
    throw new TypeError(
      "trace must be a DeliveryTrace, as from DeliveryTrace.parse(readFileSync(path), path)",
    );
  if ((rate === undefined) === (trace === undefined))
    throw new RangeError('a link needs either a rate, such as "10Mbps", or a trace');
  return new SendingClock(phasesOf(options, changes, simulator.log), trace);
}

/** One end of a point-to-point link whose rate and delay vary, and which may reorder and duplicate frames. */
export class VariableNetDevice extends PointToPointNetDevice {
  readonly #clock: SendingClock;
  readonly #keepsOrder: boolean;
  #way: { readonly peer: PointToPointNetDevice; readonly line: DelayLine } | undefined;
  #streams: StreamSet | undefined;
  #lastArrival = 0;
  #busyUntil = 0;

  constructor(node: Node, options: VariableNetDeviceOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "VariableNetDevice").simulator.log,
      new.target !== VariableNetDevice,
    );
    const clock = clockFor(options, node);
    const { queue, mtu, address, keepOrder = true } = options;
    super(node, { rate: `${clock.rateAt(0)}bps`, queue, mtu, address });
    this.#clock = clock;
    this.#keepsOrder = keepOrder;
  }

  /** How fast it sends now, in bits per second; under a trace, that trace's mean. Setting it ends a trace. */
  override get rate(): DataRate {
    return this.#clock.rateAt(this.simulator.now);
  }

  override set rate(rate: DataRateLike) {
    this.#clock.setRate(this.simulator.now, toDataRate(rate));
  }

  /** False if it has a trace, or a change of rate. */
  get isRateSteady(): boolean {
    return this.#clock.isRateSteady;
  }

  /** When the last bit leaves of the frame that it began last, in nanoseconds. */
  get busyUntil(): Time {
    return this.#busyUntil as Time;
  }

  protected override startFrame(frame: Packet): void {
    const { now } = this.simulator;
    const phase = this.#clock.phaseAt(now);
    this.#busyUntil = this.#clock.finishTime(now, frame.size, frame.size - (frame.outerHeader?.size ?? 0));
    this.occupy(frame, (this.#busyUntil - now) as Time);
    this.#way ??= this.#findWay();
    if (this.#way === undefined) {
      this.abandon(frame, "link-down");
      return;
    }
    const { peer, line } = this.#way;
    const isHeld = this.#happens("hold-back", phase.holdBackChance);
    const delay = (Math.min(this.#arrivalTime(phase) + (isHeld ? phase.holdBackTime : 0), MAX_TIME) -
      now) as Time;
    const twin = this.#happens("duplicate", phase.duplicateChance) ? frame.copy() : undefined;
    for (const each of twin ? [frame, twin] : [frame]) {
      // The line is quick only for frames that stay in order.
      if (isHeld) this.simulator.scheduleWithContext(peer.node.id, delay, () => peer.receive(each));
      else line.send(each, delay);
    }
  }

  #arrivalTime({ delay = this.channel?.delay ?? 0, jitter }: Phase): number {
    const extra = jitter ? Math.max(0, Math.round(1e9 * jitter.sample(this.#stream("jitter")))) : 0;
    const time = this.#busyUntil + delay + extra;
    this.#lastArrival = this.#keepsOrder ? Math.max(time, this.#lastArrival) : time;
    return this.#lastArrival;
  }

  #happens(purpose: string, chance: number): boolean {
    return chance > 0 && this.#stream(purpose).next() < chance;
  }

  #findWay(): { peer: PointToPointNetDevice; line: DelayLine } | undefined {
    const peer = this.channel?.devices.find((device) => device !== this);
    return peer && { peer, line: new DelayLine(peer) };
  }

  /** Named by the two nodes and not by device index, so that adding another link leaves its numbers alone. */
  #stream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => {
      const peer = this.#way?.peer as PointToPointNetDevice;
      const [near, far] = this.node.devices.length <= peer.node.devices.length ? [this, peer] : [peer, this];
      const parallel = near.node.devices.filter(
        ({ channel, index }) => index < near.index && channel?.devices.some(({ node }) => node === far.node),
      );
      return this.simulator.randomStream(
        JSON.stringify([name, this.node.name, peer.node.name, parallel.length]),
      );
    });
    return this.#streams.get(purpose);
  }
}
