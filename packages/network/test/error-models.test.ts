import { ConstantRandomVariable, RandomVariable, Simulator } from "@packetloom/core";
import {
  BinaryErrorModel,
  BitFlipErrorModel,
  BurstErrorModel,
  CompositeErrorModel,
  ErrorModel,
  GilbertElliottErrorModel,
  ListErrorModel,
  OutageErrorModel,
  Packet,
  RateErrorModel,
  ReceiveListErrorModel,
} from "@packetloom/network";
import { describe, expect, test } from "vitest";
import { link } from "./link.js";

/** A "random" variable that gives the listed values. */
class Script extends RandomVariable {
  constructor(...values) {
    super();
    this.values = values;
  }
  sample() {
    return this.values.shift();
  }
}

describe.each([
  ["point-to-point", 2],
  ["simple", 0],
  ["csma", 18],
  ["virtual", 0],
])("on a %s device", (kind, overhead) => {
  /** The uids that show on phyRxDrop when `count` frames of 100 bytes are sent. */
  function lost(model, count, firstUid = 0) {
    const { simulator, send, receiver, received } = link(kind, { queue: "100000p" });
    receiver.receiveErrorModel = model;
    const dropped = [];
    receiver.phyRxDrop.connect(({ uid }) => dropped.push(uid));
    for (let sent = 0; sent < count; sent++) send(100 - overhead, { uid: firstUid + sent });
    simulator.run();
    expect(received.length + dropped.length).toBe(count);
    return dropped;
  }

  describe.each([
    ["packet", 0.1, 0.1],
    ["byte", 0.002, 1 - 0.998 ** 100],
    ["bit", 0.0005, 1 - 0.9995 ** 800],
  ])("a rate for each %s", (unit, rate, chance) => {
    test("loses a frame exactly when the draw is below the formula's value", () => {
      expect(
        lost(new RateErrorModel({ unit, rate, variable: new Script(chance + 1e-9, chance - 1e-9) }), 2),
      ).toEqual([1]);
    });

    test("loses the formula's share, within four standard deviations", () => {
      const share = lost(new RateErrorModel({ unit, rate }), 20_000).length / 20_000;
      expect(Math.abs(share - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / 20_000));
    });
  });

  test("rates of 0 and 1 lose none and all", () => {
    expect([0, 1].map((rate) => lost(new RateErrorModel({ unit: "bit", rate }), 50).length)).toEqual([0, 50]);
  });

  test("a burst takes the place of the one before, and a length of 0 spares its frame", () => {
    const variable = new Script(1, 0, 1, 1, 0, 0, 1, 0, 0, 1);
    expect(lost(new BurstErrorModel({ rate: 0.5, variable, size: new Script(2, 5, 1, 4, 0) }), 10)).toEqual([
      1, 2, 4, 5, 7,
    ]);
  });

  test("bursts of 1 to 4 lose the share that they should", () => {
    // A frame is lost if the last burst began k frames ago and is longer than k.
    const chance = [1, 0.75, 0.5, 0.25].reduce((sum, longer, k) => sum + 0.05 * 0.95 ** k * longer, 0);
    expect(Math.abs(lost(new BurstErrorModel({ rate: 0.05 }), 50_000).length / 50_000 - chance)).toBeLessThan(
      0.01,
    );
  });

  test("a list loses its uids, also above 2^32", () => {
    const model = new ListErrorModel({ packets: [2 ** 32 + 3, 1, 2 ** 32 - 1] });
    expect(lost(model, 8, 2 ** 32 - 2)).toEqual([2 ** 32 - 1, 2 ** 32 + 3]);
  });

  test("a receive list counts arrivals from 0", () => {
    expect(lost(new ReceiveListErrorModel({ packets: [3, 0] }), 5, 100)).toEqual([100, 103]);
  });

  test("binary loses every second frame", () => expect(lost(new BinaryErrorModel(), 6)).toEqual([1, 3, 5]));

  test("each part of a composite sees every frame", () => {
    const model = new CompositeErrorModel([
      new BinaryErrorModel(),
      new ReceiveListErrorModel({ packets: [2, 3] }),
    ]);
    expect(lost(model, 6)).toEqual([1, 2, 3, 5]);
  });

  test("a user's model needs one method", () => {
    class EveryThird extends ErrorModel {
      doCorrupt({ uid }) {
        return uid % 3 === 2;
      }
    }
    expect(lost(new EveryThird(), 7)).toEqual([2, 5]);
  });
});

const verdicts = (model, count) =>
  Array.from({ length: count }, (_, uid) => Number(model.isCorrupt(new Packet({ uid }, 10)))).join("");
const alone = (model, name = "test") => model.attach(new Simulator(), name);

test.each([
  () => new RateErrorModel({ unit: "packet", rate: 0.5 }),
  () => new BurstErrorModel({ rate: 0.3 }),
  () => new ReceiveListErrorModel({ packets: [1, 5] }),
  () => new BinaryErrorModel(),
])("a disabled model loses nothing, draws nothing and counts nothing (%#)", (make) => {
  const model = alone(make());
  model.disable();
  expect([model.isEnabled(), verdicts(model, 3)]).toEqual([false, "000"]);
  model.enable();
  expect([model.isEnabled(), verdicts(model, 30)]).toEqual([true, verdicts(alone(make()), 30)]);
});

test.each([
  [new ListErrorModel({ packets: [0, 1] }), "1", "000"],
  [new ReceiveListErrorModel({ packets: [0, 1] }), "1", "000"],
  [new BinaryErrorModel(), "0", "010"],
  [
    new BurstErrorModel({
      rate: 0.5,
      variable: new Script(0, 1, 1, 1),
      size: new ConstantRandomVariable({ value: 9 }),
    }),
    "1",
    "000",
  ],
])("reset forgets the state of %o", (model, before, after) => {
  expect(verdicts(alone(model), 1)).toBe(before);
  model.reset();
  expect(verdicts(model, 3)).toBe(after);
});

test("models on different devices draw different numbers, unless pinned to one stream", () => {
  const draw = (name, stream) =>
    verdicts(alone(new RateErrorModel({ unit: "packet", rate: 0.5, stream }), name), 64);
  expect(draw("a/0")).not.toBe(draw("b/0"));
  expect(draw("a/0", 3)).toBe(draw("b/0", 3));
});

test("refuses what cannot be meant", () => {
  expect(() => new RateErrorModel({ rate: 0.1 })).toThrow("unit must be");
  expect(() => new RateErrorModel({ unit: "packet", rate: 5 })).toThrow(
    "rate must be a number from 0 to 1, not 5",
  );
  expect(() => new ListErrorModel({ packets: [1.5] })).toThrow("whole number");
  expect(() => verdicts(new BurstErrorModel({ rate: 0.1 }), 1)).toThrow("attach(simulator, name)");
});

test("Gilbert-Elliott loses its chain's share, in runs of the mean length", () => {
  const pattern = verdicts(
    alone(new GilbertElliottErrorModel({ goodToBad: 0.02, badToGood: 0.25 })),
    100_000,
  );
  const runs = pattern.match(/1+/g);
  expect(Math.abs(runs.join("").length / 100_000 - 0.02 / 0.27)).toBeLessThan(0.008);
  expect(Math.abs(runs.join("").length / runs.length - 4)).toBeLessThan(0.35);
});

test("an outage includes its start and not its stop, in any order and with overlaps", () => {
  const simulator = new Simulator();
  const periods = [
    { start: "8s" },
    { start: "1s", stop: "4s" },
    { start: "2s", stop: "3s" },
    { start: "5s", stop: "6s" },
  ];
  const model = new OutageErrorModel({ periods }).attach(simulator, "test");
  const at = (second) => simulator.run({ until: second * 1e9 }) && verdicts(model, 1);
  expect([0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map(at).join("")).toBe("0111010011");
});

test("bit flips come at their rate, and leave the packet's copies alone", () => {
  const original = new Packet({ uid: 0 }, new Uint8Array(50_000));
  const packet = original.copy();
  expect(alone(new BitFlipErrorModel({ rate: 0.01 })).isCorrupt(packet)).toBe(false);
  const ones = ({ payload }) =>
    [...payload]
      .map((byte) => byte.toString(2))
      .join("")
      .replaceAll("0", "").length;
  expect(ones(original)).toEqual(0);
  expect(Math.abs(ones(packet) - 4000)).toBeLessThan(4 * 63);
});
