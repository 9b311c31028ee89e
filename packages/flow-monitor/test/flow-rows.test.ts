import { expect, test } from "vitest";
import { world } from "./world.js";

test.each([1, 12, 13, 50, 51, 101])(
  "a flow of %i packets has each counted once, however often it is read",
  (count) => {
    const { simulator, monitor, send } = world([{ delay: "1ms" }, { delay: "2ms" }]);
    // Past 2.1 s, a time no longer fits in 31 bits.
    send({ count, start: "2s", interval: "10ms" });
    for (const until of ["2100ms", "2600ms", "4s"]) {
      simulator.run({ until });
      monitor.getResult();
    }
    expect(monitor.getFlowStats()[0]).toMatchObject({
      rxPackets: count,
      rxBytes: 998 * count,
      timesForwarded: count,
      delaySum: BigInt(5e6 * count),
      timeLastTxPacket: 2e9 + 10e6 * (count - 1),
      packetSizeHistogram: { bins: [{ index: 49, count }] },
      details: { usefulBytes: 970 * count, delay: { p50: 5e6 } },
    });
  },
);
