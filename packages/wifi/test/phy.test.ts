import { ConstantVelocityMobility, MobilityModel, RandomWalkMobility } from "@packetloom/mobility";
import { MacAddress, Node } from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  FriisPropagation,
  LogDistancePropagation,
  MatrixPropagation,
  NakagamiFading,
  RangePropagation,
  TwoRayPropagation,
  UnionBoundErrorRateModel,
  WifiHelper,
  wifiRatesOf,
} from "../src/index.js";
import { Air } from "./air.js";

const { BROADCAST } = MacAddress;
const SIZES = [14, 100, 1536, 2332];
const microsecondsOf = (rate) => SIZES.map((bytes) => rate.airtime(bytes) / 1000);
const symbolsOf = (bytes, bits, tail) => Math.ceil((16 + 8 * bytes + tail) / bits);

describe("frame durations are the standard's arithmetic", () => {
  test("802.11a, b and g", () => {
    const ofdm = (extension) =>
      [24, 36, 48, 72, 96, 144, 192, 216].map((bits) =>
        SIZES.map((bytes) => 20 + 4 * symbolsOf(bytes, bits, 6) + extension),
      );
    const spread = [1, 2, 5.5, 11].map((megabits) =>
      SIZES.map((bytes) => 192 + Math.ceil((8 * bytes) / megabits)),
    );
    const g = wifiRatesOf({ standard: "802.11g" });
    expect(wifiRatesOf({ standard: "802.11a" }).map(microsecondsOf)).toEqual(ofdm(0));
    expect(wifiRatesOf({ standard: "802.11b" }).map(microsecondsOf)).toEqual(spread);
    expect(
      ["dsss", "ofdm"].map((format) => g.filter((rate) => rate.format === format).map(microsecondsOf)),
    ).toEqual([spread, ofdm(6)]);
  });

  // Data bits for each subcarrier, in sixths, from MCS 0 on.
  const SIXTHS = [3, 6, 9, 12, 18, 24, 27, 30, 36, 40, 45, 50];
  const shapes = (standard, subcarriers, guards) =>
    Object.entries(subcarriers).flatMap(([width, count]) =>
      guards.flatMap((guard) =>
        [1, 2, 3, 4].map((streams) => [standard, Number(width), guard, streams, count]),
      ),
    );

  test.each([
    ...shapes("802.11n", { 20: 52, 40: 108 }, [800, 400]),
    ...shapes("802.11ac", { 20: 52, 40: 108, 80: 234, 160: 468 }, [800, 400]),
    ...shapes("802.11ax", { 20: 234, 40: 468, 80: 980, 160: 1960 }, [800, 1600, 3200]),
  ])("%s, %d MHz, %d ns, %d streams", (standard, channelWidth, guard, streams, subcarriers) => {
    const fields = [1, 2, 4, 4][streams - 1];
    for (const rate of wifiRatesOf({ standard, channelWidth, guardInterval: `${guard}ns`, streams })) {
      const bits = Math.floor((subcarriers * streams * SIXTHS[rate.mcs]) / 6);
      const expected = (bytes) => {
        if (standard === "802.11ax")
          return (
            36_000 +
            fields * { 800: 7200, 1600: 8000, 3200: 16_000 }[guard] +
            (12_800 + guard) * symbolsOf(bytes, bits, channelWidth === 20 && rate.mcs < 10 ? 6 : 0)
          );
        const least = Math.ceil(bits / (standard === "802.11n" ? 1080 : 2160));
        const encoders = [1, 2, 3, 4, 6, 8].find((count) => count >= least && bits % count === 0);
        return (
          1000 *
          ((standard === "802.11n" ? 32 : 36) +
            4 * fields +
            4 * Math.ceil(((3200 + guard) * symbolsOf(bytes, bits, 6 * encoders)) / 4000))
        );
      };
      expect([...SIZES, 65535].map((bytes) => rate.airtime(bytes))).toEqual([...SIZES, 65535].map(expected));
    }
  });

  test.each([
    ["802.11n", 20, 800, 1, 8, 65],
    ["802.11n", 40, 400, 4, 8, 600],
    ["802.11ac", 20, 800, 1, 9, 78],
    ["802.11ac", 80, 400, 1, 10, 433.3],
    ["802.11ac", 160, 400, 4, 10, 3466.7],
    ["802.11ax", 20, 3200, 1, 12, 121.9],
    ["802.11ax", 160, 800, 2, 12, 2401.9],
  ])(
    "the published top rate of %s at %d MHz, %d ns and %d streams",
    (standard, channelWidth, guard, streams, count, megabits) => {
      const rates = wifiRatesOf({ standard, channelWidth, guardInterval: `${guard}ns`, streams });
      expect([rates.length, rates.at(-1).bitRate / 1e6]).toEqual([count, expect.closeTo(megabits, 1)]);
    },
  );

  test("a frame arrives after DIFS, its airtime and the flight of light", () => {
    const air = new Air({ rate: "54Mbps" });
    air.send(air.add(0), air.add(30));
    expect(air.run("1s").received.map(({ time }) => time)).toEqual([34_000 + 248_000 + 100]);
  });
});

// The ratios in dB at which ns-3.37 loses 90%, 50%, 10% and 1% of 1,500-byte frames.
test.each([
  ["1Mbps", -4.4, -3.8, -3.0, -2.1],
  ["2Mbps", 0.1, 0.8, 1.7, 2.6],
  ["5.5Mbps", 2.7, 3.4, 4.2, 5.1],
  ["11Mbps", 5.7, 6.4, 7.2, 8.1],
  ["6Mbps", -0.2, 0.4, 1.0, 1.6],
  ["9Mbps", 1.7, 2.3, 3.1, 3.9],
  ["12Mbps", 2.8, 3.4, 4.0, 4.7],
  ["18Mbps", 5.3, 5.8, 6.5, 7.2],
  ["24Mbps", 8.4, 9.0, 9.8, 10.5],
  ["36Mbps", 11.6, 12.1, 12.9, 13.6],
  ["48Mbps", 15.6, 16.3, 17.1, 18.0],
  ["54Mbps", 17.0, 17.6, 18.4, 19.4],
  ["MCS 7", 18.2, 18.9, 19.7, 20.6],
  ["MCS 8", 22.1, 22.8, 23.8, 24.8],
  ["MCS 9", 23.7, 24.3, 25.2, 26.2],
  ["MCS 10", 30.9, 31.6, 32.5, 33.4],
  ["MCS 11", 32.8, 33.5, 34.4, 35.3],
])("the error model at %s is within 0.6 dB of ns-3's", (name, ...decibels) => {
  const rate = ["802.11g", "802.11ax"]
    .flatMap((standard) => wifiRatesOf({ standard }))
    .find((each) => each.name === name);
  for (const [at, loss] of [0.9, 0.5, 0.1, 0.01].entries()) {
    const snr = new UnionBoundErrorRateModel().leastSnrFor(rate, 1 - (1 - loss) ** (1 / 12_000));
    expect(Math.abs(10 * Math.log10(snr) - decibels[at])).toBeLessThan(0.6);
  }
});

describe("propagation", () => {
  const [from, to] = [0, 1].map((x) => new Air().add(x).node.get(MobilityModel));

  test.each([
    [new LogDistancePropagation(), 10, 76.6777],
    [new LogDistancePropagation(), 0, 46.6777],
    [new FriisPropagation({ frequency: 2.4e9 }), 100, 80.05],
    [new TwoRayPropagation({ frequency: 2.4e9 }), 100, 80.05],
    [new TwoRayPropagation({ frequency: 2.4e9 }), 1500, 120],
    [new RangePropagation(), 250, 0],
  ])("%o at %d m loses %d dB", (model, distance, loss) => {
    expect(model.loss(distance, from, to)).toBeCloseTo(loss, 2);
    expect(model.reach(loss + 0.01)).toBeGreaterThanOrEqual(distance);
  });

  test("a matrix is symmetric, and passes nothing else", () => {
    const model = new MatrixPropagation([{ between: [from.node, to.node], loss: 50 }]);
    expect([model.loss(1, from, to), model.loss(1, to, from), model.loss(1, to, to)]).toEqual([
      50,
      50,
      Number.POSITIVE_INFINITY,
    ]);
  });

  test.each([0.5, 1, 3])("Nakagami fading with m = %d keeps the mean power, with a variance of 1/m", (m) => {
    const model = new NakagamiFading(new RangePropagation(), { m });
    const gains = Array.from({ length: 40_000 }, () => 10 ** (-model.loss(1, from, to) / 10));
    const moment = (power) => gains.reduce((sum, gain) => sum + gain ** power, 0) / gains.length;
    expect([moment(1), m * (moment(2) - 1)]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 0.7)]);
  });

  test("a subclass with a gain of its own is heard beyond its parent's reach", () => {
    class Dish extends LogDistancePropagation {
      loss(distance) {
        return super.loss(distance) - 40;
      }
    }
    const air = new Air({ propagation: new Dish() });
    air.send(air.add(0), air.add(900));
    expect(air.run("1s").received).toHaveLength(1);
  });
});

describe("reception", () => {
  test.each([
    [51, 1],
    [52, 0],
  ])("at %d m, %d frames arrive: -82 dBm lies between", (distance, count) => {
    const air = new Air();
    air.send(air.add(0), air.add(distance));
    expect(air.run("1s").received).toHaveLength(count);
  });

  // The wanted signal is -69.7 dBm. Each interferer, which hears nobody, adds -91 dBm to noise of -94 dBm. 54 Mbit/s needs 18 dB.
  test.each([
    [0, 1],
    [4, 0],
  ])("with %d weak interferers, %d frames survive", (interferers, count) => {
    const air = new Air({ broadcastRate: "54Mbps" });
    const [receiver, sender] = [air.add(0), air.add(20)];
    const others = [
      [0, 102],
      [0, -102],
      [-102, 0],
      [102, 0],
    ]
      .slice(0, interferers)
      .map((place) => air.add(place));
    air.send(sender, BROADCAST);
    for (const other of others) air.send(other, BROADCAST);
    expect(air.run("1s").received.filter(({ at }) => at === receiver)).toHaveLength(count);
  });

  test("a receiver stays with the frame that it locked on to, though a far stronger one follows", () => {
    const air = new Air();
    const [, weak, strong] = [air.add(0), air.add(50), air.add(-5)];
    air.send(weak, BROADCAST);
    air.simulator.schedule("500us", () => air.send(strong, BROADCAST, 100));
    expect([air.run("1s").received, air.counts["failed-reception"]]).toEqual([[], 1]);
  });

  test("a radio that drives past is heard just while it is in range", () => {
    const air = new Air({ propagation: new RangePropagation({ range: 100 }) });
    air.add(0);
    air.stream(
      air.add((node) => new ConstantVelocityMobility(node, { position: [-1005, 0], velocity: [100, 0] })),
      BROADCAST,
      100e6,
    );
    const times = air.run("20s").received.map(({ time }) => Math.floor(time / 1e8));
    expect([times[0], times.at(-1), times.length]).toEqual([91, 110, 20]);
  });

  test("the grid finds the same listeners as asking every radio does", () => {
    class Everywhere extends LogDistancePropagation {
      reach() {
        return Number.POSITIVE_INFINITY;
      }
    }
    fc.assert(
      fc.property(fc.nat(1000), (run) => {
        const [quick, thorough] = [
          new LogDistancePropagation({ exponent: 4 }),
          new Everywhere({ exponent: 4 }),
        ].map((propagation) => {
          const air = new Air({ run, propagation, sensitivity: -101 });
          const roam = (node) =>
            new RandomWalkMobility(node, {
              area: { width: 200, length: 200, origin: [-100, -100] },
              speed: 40,
            });
          for (let at = 0; at < 15; at++) air.stream(air.add(roam), BROADCAST, 50e6 + 1e6 * at, 200);
          return air.run("2s").received.map(({ uid, time, at }) => [uid, time, at.name]);
        });
        expect(quick).toEqual(thorough);
        expect(quick.length).toBeGreaterThan(0);
      }),
      { numRuns: 10 },
    );
  });
});

test.each([
  [{ standard: "g" }, "Wi-Fi has no standard of g; it has 802.11a, 802.11b"],
  [{ standard: "802.11a", rate: "11Mbps" }, "802.11a has no rate of 11 Mbit/s; it has 6Mbps, 9Mbps"],
  [{ standard: "802.11n", rate: "54Mbps" }, "802.11n takes an mcs in place of a rate, from 0 to 7"],
  [{ standard: "802.11b", mcs: 1 }, "takes a rate in place of an mcs"],
  [{ standard: "802.11ac", mcs: 9 }, "802.11ac at 20MHz with streams: 1 has no mcs of 9"],
  [{ standard: "802.11n", channelWidth: 80 }, "802.11n has no channelWidth of 80MHz; it has 20MHz, 40MHz"],
  [{ standard: "802.11a", rate: "6Mbps", rateControl: "arf" }, "give either rate or rateControl"],
  [{ standard: "802.11a", txPower: "20dBm" }, "txPower, in dBm, must be a number"],
])("%j is refused", (options, message) => {
  expect(() => wifiRatesOf(options)).toThrow(message);
});

test("a radio with no position is named before the run begins", () => {
  const { simulator } = new Air();
  new WifiHelper({ standard: "802.11a" }).install([new Node(simulator, "lost")]);
  expect(() => simulator.run()).toThrow('node "lost" has a Wi-Fi device but no position');
});
