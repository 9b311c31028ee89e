import { milliseconds } from "@packetloom/core";
import { UdpSocket } from "@packetloom/internet";
import { EtherType, Packet, RateErrorModel } from "@packetloom/network";
import { checkRules, demandSame, repeatable } from "./rules.js";
import { Bench, type MakeLink } from "./traffic.js";

const PACKETS = 20;

function payloadOf(at: number): number[] {
  return Array.from({ length: 1 + 2 * at }, (_, offset) => at + offset);
}

/** Sends a first datagram, which resolves addresses, then calls `change`, and then sends the ones that count. */
function trial(
  makeLink: MakeLink,
  change: (bench: Bench) => void = (): void => {},
): { payloads: number[][]; times: number[]; drops: string[]; contexts: boolean[] } {
  const bench = new Bench(makeLink);
  const { simulator, sender, receiver, address, drops } = bench;
  const outcome = { payloads: [] as number[][], times: [] as number[], drops, contexts: [] as boolean[] };
  const socket = new UdpSocket(sender.node);
  const sink = new UdpSocket(receiver.node, { localPort: 9 });
  socket.sendTo(1, address, 9);
  simulator.run({ until: "5s" });
  sink.onReceive = (packet): void => {
    outcome.payloads.push([...packet.toBytes()]);
    outcome.times.push(simulator.now);
    outcome.contexts.push(simulator.context === receiver.node.id);
  };
  change(bench);
  for (let at = 0; at < PACKETS; at++)
    simulator.schedule(milliseconds(100 * at), () =>
      socket.sendTo(Uint8Array.from(payloadOf(at)), address, 9),
    );
  bench.run();
  return outcome;
}

/** Throws a `ConformanceError` unless the two devices of the links that `makeLink` gives keep the rules. The link must lose nothing by itself. */
export function checkNetDevice(makeLink: MakeLink): void {
  checkRules("device", {
    ...repeatable(() => trial(makeLink)),
    "it carries IP packets whole, once and in order": (): void =>
      demandSame(
        trial(makeLink).payloads,
        Array.from({ length: PACKETS }, (_, at) => payloadOf(at)),
        "the payloads",
      ),
    "an arrival is an event of the receiving node": (): void =>
      demandSame(trial(makeLink).contexts.includes(false), false, "another context"),
    "it obeys its error model, and reports each loss"(): void {
      const { payloads, drops } = trial(makeLink, ({ receiver }) => {
        receiver.receiveErrorModel = new RateErrorModel({ unit: "packet", rate: 1 });
      });
      // A link that retries learns of a loss only when it gives up.
      demandSame(
        [
          payloads.length,
          drops.filter((reason) => reason === "error-model" || reason === "retries-exhausted").length,
        ],
        [0, PACKETS],
        "received and reported",
      );
    },
    "it receives nothing while its link is down"(): void {
      const { payloads } = trial(makeLink, ({ receiver }) => {
        receiver.isLinkUp = false;
      });
      demandSame(payloads.length, 0, "received");
    },
    "it refuses a packet above its MTU"(): void {
      const { simulator, sender, receiver, drops } = new Bench(makeLink);
      demandSame(
        [sender.send(new Packet(simulator, sender.mtu + 1), receiver.address, EtherType.ipv4), drops],
        [false, ["too-big"]],
        "its answer and report",
      );
    },
  });
}
