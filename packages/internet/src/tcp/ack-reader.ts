import type { TcpHeader } from "../wire/tcp.js";
import type { Sample } from "./ack-sample.js";
import { DeliveryMeter } from "./delivery-meter.js";
import { Rack } from "./rack.js";
import type { RttEstimator } from "./rtt.js";
import { Scoreboard } from "./scoreboard.js";
import { NANOSECONDS_PER_TICK, type SegmentWriter } from "./segment-writer.js";

/** Enters what each ACK says in the scoreboard, and measures round trips and rates by it. */
export class AckReader {
  readonly meter = new DeliveryMeter();
  readonly scoreboard: Scoreboard;
  readonly rack: Rack | undefined;
  /** The place of a FIN that went with data, if a block that ends there is to count for it too. Not every receiver SACKs a FIN. */
  finPlace = -1;
  readonly #writer: SegmentWriter;
  readonly #rtt: RttEstimator;

  constructor(writer: SegmentWriter, rtt: RttEstimator, wantsRack: boolean) {
    this.#writer = writer;
    this.#rtt = rtt;
    if (wantsRack && writer.hasSack) this.rack = new Rack(rtt);
    this.scoreboard = new Scoreboard(this.meter, this.rack);
  }

  /** @param ack The place that it acknowledges. */
  read({ sackEdges, timestampEcho }: TcpHeader, ack: number, now: number, sample: Sample): void {
    const { scoreboard, meter } = this;
    const writer = this.#writer;
    sample.echo = writer.hasTimestamps ? timestampEcho : undefined;
    sample.duplicateStart = sample.duplicateEnd = 0;
    this.rack?.beginAck(
      now,
      timestampEcho === undefined ? -1 : writer.ageOfEcho(timestampEcho) - NANOSECONDS_PER_TICK,
    );
    meter.beginAck();
    scoreboard.acknowledge(ack);
    if (sackEdges !== undefined && writer.hasSack) this.#readBlocks(sackEdges, ack, sample);
    meter.endAck(now);
    // Karn's rule; but a timestamp says which transmission arrived (RFC 7323 §4).
    const isClear = meter.oldestSentAt >= 0 && !meter.hasRetransmission;
    sample.rtt = isClear ? now - meter.oldestSentAt : -1;
    sample.latestRtt = isClear ? now - meter.newestSentAt : -1;
    if (isClear) {
      this.#rtt.add(sample.rtt);
      if (sample.latestRtt < this.#rtt.least) this.#rtt.least = sample.latestRtt;
    } else if (sample.ackedBytes > 0 && timestampEcho !== undefined) {
      const age = writer.ageOfEcho(timestampEcho);
      if (age >= 0) this.#rtt.add(age);
    }
    sample.deliveredBytes = meter.newBytes;
    sample.sampledBytes = meter.sampledBytes;
    sample.deliveryRate = isClear ? meter.rate : 0;
    sample.isAppLimited = meter.isAppLimited;
    sample.isRoundStart = meter.isRoundStart;
  }

  #readBlocks(edges: readonly number[], ack: number, sample: Sample): void {
    const { scoreboard } = this;
    const placeAt = (at: number): number => this.#writer.ownPlace(edges[at] as number, ack);
    const [start, end] = [placeAt(0), placeAt(1)];
    // RFC 2883 §5: a first block that lies below the ACK, or within the second, reports a duplicate.
    if (start < end && (end <= ack || (edges.length > 2 && start >= placeAt(2) && end <= placeAt(3)))) {
      sample.duplicateStart = start;
      sample.duplicateEnd = end;
      this.rack?.noteDuplicate(scoreboard.una, scoreboard.next);
    }
    for (let at = 0; at < edges.length; at += 2) {
      const blockEnd = placeAt(at + 1);
      scoreboard.sack(placeAt(at), blockEnd === this.finPlace ? blockEnd + 1 : blockEnd);
    }
  }
}
