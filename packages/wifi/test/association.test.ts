import { ConstantVelocityMobility, WaypointMobility } from "@packetloom/mobility";
import { MacAddress } from "@packetloom/network";
import { describe, expect, test } from "vitest";
import { RateControl } from "../src/index.js";
import { Air } from "./air.js";

const AP = { role: "access-point" };
const STATION = { role: "station" };

describe.each(["802.11g", "802.11ac"])("an access point of %s", (standard) => {
  test("sends a beacon each 102.4 ms", () => {
    const air = new Air({ standard });
    const frames = air.watch(air.add(0, AP));
    air.run("1024ms");
    expect([frames.length, Math.round((frames[9].time - frames[0].time) / 9e5)]).toEqual([10, 1024]);
  });

  test("relays between stations that cannot hear each other, and repeats a broadcast to all but its sender", () => {
    const air = new Air({ standard });
    const [ap, a, b] = [air.add(0, AP), air.add(-40, STATION), air.add(40, STATION)];
    air.run("500ms");
    air.send(a, b);
    air.send(a, MacAddress.BROADCAST);
    air.run("1s");
    expect(air.received.map(({ uid, at }) => `${uid} ${at.name}`).sort()).toEqual([
      `0 ${b.name}`,
      `1 ${ap.name}`,
      `1 ${b.name}`,
    ]);
    expect([air.countFrom(a), air.warnings]).toEqual([3, []]);
  });

  test("loses a station that walks away, after ten beacons, and gets it back", () => {
    const air = new Air({ standard });
    const path = [
      [0, 10],
      [2, 10],
      [2, 200],
      [6, 200],
      [6, 10],
    ].map(([time, x]) => ({ time: `${time}s`, position: [x, 0] }));
    const [ap, station] = [air.add(0, AP), air.add((node) => new WaypointMobility(node, path), STATION)];
    const changes = [];
    station.associationChanged.connect((address) => changes.push([air.simulator.now / 1e9, address]));
    air.stream(station, ap, 10e6);
    air.run("8s");
    expect(changes).toEqual([
      [expect.closeTo(0.12, 1.5), ap.address],
      [expect.closeTo(3.02, 0.9), undefined],
      [expect.closeTo(6.17, 0.9), ap.address],
    ]);
    expect(
      air.drops.filter(({ time }) => time > 3.2e9).every(({ reason }) => reason === "not-associated"),
    ).toBe(true);
    expect(air.received.filter(({ time }) => time > 7e9)).toHaveLength(100);
  });
});

test("a station joins the strongest access point of its own network, and roams to the next", () => {
  const air = new Air({ standard: "802.11n" });
  const [, near, far] = [air.add(1, { ...AP, ssid: "other" }), air.add(10, AP), air.add(45, AP)];
  const station = air.add(
    (node) => new ConstantVelocityMobility(node, { position: [0, 0], velocity: [10, 0] }),
    STATION,
  );
  const joined = [];
  station.associationChanged.connect((address) => joined.push(address));
  air.run("9s");
  expect(joined).toEqual([near.address, undefined, far.address]);
});

test("a station out of range is warned of, and its packets are lost for that reason at both ends", () => {
  const air = new Air();
  const [ap, station] = [air.add(0, AP), air.add(100, STATION)];
  air.send(ap, station);
  air.send(station, ap);
  expect([air.run("1s").reasons, air.warnings]).toEqual([
    ["not-associated", "not-associated"],
    ["never-associated"],
  ]);
});

test("a run that beacons keep going says that it has no end", () => {
  const air = new Air();
  air.add(0, AP);
  const told = [];
  air.simulator.onWarning = (message) => {
    told.push(message);
    air.simulator.stop();
  };
  air.simulator.run();
  expect(told).toEqual([expect.stringContaining("this run has no end")]);
});

describe("rate control", () => {
  /** The rates of the data frames to a radio 40 m away. Its 15.3 dB carry 36 Mbit/s, and not 48. */
  function ratesWith(rateControl) {
    const air = new Air({ rateControl });
    const [a, b] = [air.add(0), air.add(40)];
    const frames = air.watch(a);
    air.stream(a, b, 300e3);
    air.run("3s");
    return frames.map(({ rate }) => Number.parseInt(rate, 10));
  }
  const shareOf = (rates, megabits) => rates.slice(-3000).filter((rate) => rate === megabits).length / 3000;

  test("ideal takes the right rate from its second frame on", () => {
    const rates = ratesWith("ideal");
    expect([rates[0], new Set(rates.slice(1))]).toEqual([6, new Set([36])]);
  });

  test("ARF steps up after 10 successes, and then tries the next rate once in 11 frames", () => {
    const rates = ratesWith("arf");
    expect([rates.indexOf(9), rates.indexOf(12), shareOf(rates, 48)]).toEqual([
      10,
      20,
      expect.closeTo(1 / 11, 1.5),
    ]);
  });

  test("AARF tries it once in 61", () => {
    expect(shareOf(ratesWith("aarf"), 48)).toBeCloseTo(1 / 61, 2);
  });

  test("Minstrel settles on it, and goes on sampling", () => {
    const rates = ratesWith("minstrel");
    expect(shareOf(rates, 36)).toBeGreaterThan(0.9);
    expect(shareOf(rates, 54)).toBeGreaterThan(0.005);
  });

  test("a user's control is asked for each try", () => {
    class FallBack extends RateControl {
      choose(failures) {
        return this.context.rates.at(-1 - 2 * failures);
      }
    }
    expect(ratesWith((context) => new FallBack(context)).slice(0, 4)).toEqual([54, 36, 54, 36]);
  });
});
