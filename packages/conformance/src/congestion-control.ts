import { type CongestionControl, TcpListener, TcpSocket } from "@packetloom/internet";
import { PointToPointHelper, RateErrorModel } from "@packetloom/network";
import { checkRules, demand, demandSame, repeatable } from "./rules.js";
import { Bench } from "./traffic.js";

const BYTES = 2_000_000;
const SEGMENTS = BYTES / 1448;

/** A transfer over 8 Mbit/s and a round trip of 20 ms, with a queue of 30 packets. */
function trial(
  congestion: () => CongestionControl,
  rate: number,
): { received: number; seconds: number; overflows: number; windows: number[] } {
  const bench = new Bench((a, b) =>
    new PointToPointHelper({ rate: "8Mbps", delay: "10ms", queue: "30p" }).install(a, b),
  );
  bench.receiver.receiveErrorModel = new RateErrorModel({ unit: "packet", rate });
  const outcome = { received: 0, seconds: 0, overflows: 0, windows: [] as number[] };
  new TcpListener(bench.receiver.node, {
    localPort: 9,
    congestion,
    onConnection(accepted): void {
      accepted.onData = (data): void => {
        outcome.received += typeof data === "number" ? data : data.length;
        outcome.seconds = bench.simulator.now / 1e9;
      };
    },
  });
  const socket = new TcpSocket(bench.sender.node, { congestion, buffer: BYTES, mss: 1448 });
  socket.cwndChange.connect((bytes) => outcome.windows.push(bytes));
  socket.connect(bench.address, 9);
  socket.write(BYTES);
  bench.run();
  outcome.overflows = bench.drops.filter((reason) => reason === "queue-full").length;
  return outcome;
}

/** Throws a `ConformanceError` unless the congestion controls that `make` gives keep the rules. */
export function checkCongestionControl(make: () => CongestionControl): void {
  checkRules("congestion control", {
    ...repeatable(() => trial(make, 0.02)),
    "a transfer completes in spite of loss": (): void =>
      demandSame(trial(make, 0.02).received, BYTES, "bytes received"),
    "its window is a number, and at least a segment"(): void {
      const wrong = trial(make, 0.02).windows.find((bytes) => !(Number.isFinite(bytes) && bytes >= 1448));
      demand(wrong === undefined, `it was ${wrong}`);
    },
    "it uses over half of a clean link"(): void {
      const { received, seconds } = trial(make, 0);
      demand(received === BYTES && (8 * BYTES) / seconds > 4e6, `${received} bytes took ${seconds} s`);
    },
    "it backs off from a full queue"(): void {
      const { overflows } = trial(make, 0);
      demand(
        overflows < SEGMENTS / 4,
        `${overflows} segments overflowed, of a transfer of ${Math.ceil(SEGMENTS)}`,
      );
    },
  });
}
