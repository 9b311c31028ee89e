import { microseconds } from "@packetloom/core";
import { UdpSocket } from "@packetloom/internet";
import { PointToPointHelper, type QueueDisc } from "@packetloom/network";
import { checkRules, demand, demandSame, repeatable } from "./rules.js";
import { Bench } from "./traffic.js";

interface Outcome {
  readonly fates: string[];
  readonly uids: Set<number>;
  left: number[];
  isEverOverLimit: boolean;
}

/** Four flows of mixed sizes offer packets to a link of 8 Mbit/s. */
function trial(disc: QueueDisc, packets: number, gapMicroseconds: number): Outcome {
  const bench = new Bench((a, b) =>
    new PointToPointHelper({ rate: "8Mbps", delay: "1ms", queue: "1p" }).install(a, b),
  );
  bench.sender.queueDisc = disc;
  const outcome: Outcome = { fates: [], uids: new Set(), left: [], isEverOverLimit: false };
  for (const fate of ["dequeued", "dropped"] as const) {
    disc[fate].connect(({ uid }: { uid: number }) => {
      outcome.fates.push(fate);
      outcome.uids.add(uid);
    });
  }
  new UdpSocket(bench.receiver.node, { localPort: 9 });
  const sockets = Array.from({ length: 4 }, () => new UdpSocket(bench.sender.node));
  for (let at = 0; at < packets; at++) {
    bench.simulator.schedule(microseconds(at * gapMicroseconds), () => {
      sockets[at % 4]?.sendTo((at * 211) % 1400, bench.address, 9);
      outcome.isEverOverLimit ||= disc[disc.limit.unit] > disc.limit.limit;
    });
  }
  bench.run();
  outcome.left = [disc.packets, disc.bytes];
  return outcome;
}

/** Throws a `ConformanceError` unless the queue discs that `make` gives keep the rules. */
export function checkQueueDisc(make: () => QueueDisc): void {
  const overload = (): Outcome => trial(make(), 5000, 100);
  checkRules("queue disc", {
    ...repeatable(() => overload().fates),
    "each packet leaves or is dropped, once"(): void {
      const { fates, uids, left } = overload();
      demandSame([fates.length, uids.size], [5000, 5000], "fates and distinct packets");
      demandSame(left, [0, 0], "packets and bytes left behind");
    },
    "it keeps to its limit": (): void => demand(!overload().isEverOverLimit, "it held more"),
    "it drops nothing on an idle link": (): void =>
      demand(!trial(make(), 50, 50_000).fates.includes("dropped"), "a packet was dropped"),
  });
}
