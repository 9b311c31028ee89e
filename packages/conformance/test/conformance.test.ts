import {
  checkCongestionControl,
  checkErrorModel,
  checkNetDevice,
  checkQueueDisc,
} from "@packetloom/conformance";
import {
  Bbr,
  Bbr3,
  Cubic,
  Dctcp,
  HighSpeed,
  Htcp,
  Hybla,
  NewReno,
  Scalable,
  Vegas,
  Veno,
  Westwood,
  Yeah,
} from "@packetloom/internet";
import * as net from "@packetloom/network";
import { describe, expect, test } from "vitest";

const LINK = { rate: "10Mbps", delay: "1ms" };

describe("our own models keep the rules:", () => {
  test.each([
    [net.RateErrorModel, { unit: "byte", rate: 1e-4 }],
    [net.BurstErrorModel, { rate: 0.05 }],
    [net.ListErrorModel, { packets: [3, 5] }],
    [net.ReceiveListErrorModel, { packets: [3, 5] }],
    [net.BinaryErrorModel, undefined],
    [net.GilbertElliottErrorModel, { goodToBad: 0.1, badToGood: 0.3 }],
    [net.OutageErrorModel, { periods: [{ start: "100ms", stop: "1s" }] }],
    [net.BitFlipErrorModel, { rate: 1e-4 }],
  ])("%o", (Model, options) => expect(() => checkErrorModel(() => new Model(options))).not.toThrow());

  test.each([
    net.FifoQueueDisc,
    net.RedQueueDisc,
    net.CoDelQueueDisc,
    net.FqCoDelQueueDisc,
    net.PieQueueDisc,
  ])("%o", (Disc) => {
    for (const limit of ["1000p", "30000B"])
      expect(() => checkQueueDisc(() => new Disc({ limit }))).not.toThrow();
  });

  test.each([
    ["point-to-point", (a, b) => new net.PointToPointHelper(LINK).install(a, b)],
    ["CSMA", (a, b) => new net.CsmaHelper(LINK).install([a, b])],
    ["simple", (a, b) => new net.SimpleNetDeviceHelper(LINK).install([a, b])],
  ])("%s", (_, link) => expect(() => checkNetDevice(link)).not.toThrow());

  test.each([
    NewReno,
    Cubic,
    Bbr,
    Vegas,
    Dctcp,
    Bbr3,
    Westwood,
    Hybla,
    Veno,
    Scalable,
    Yeah,
    HighSpeed,
    Htcp,
  ])("%o", (Control) => expect(() => checkCongestionControl(() => new Control())).not.toThrow());
});

describe("the checks catch", () => {
  test("an error model with state that its instances share", () => {
    let seen = 0;
    class Shared extends net.ErrorModel {
      doCorrupt = () => ++seen % 7 === 0;
    }
    expect(() => checkErrorModel(() => new Shared())).toThrow("the same seed");
  });

  test("a queue disc that forgets packets", () => {
    class Forgetful extends net.FifoQueueDisc {
      drop() {}
    }
    expect(() => checkQueueDisc(() => new Forgetful({ limit: "10p" }))).toThrow(
      /leaves or is dropped.*its limit/s,
    );
  });

  test("a device that passes over its error model", () => {
    const link = (a, b) =>
      new net.SimpleNetDeviceHelper(LINK)
        .install([a, b])
        .map((device) => Object.assign(device, { survivesArrival: () => true }));
    expect(() => checkNetDevice(link)).toThrow(/obeys its error model.*link is down/s);
  });

  test("a congestion control that never backs off, or never grows", () => {
    const fixed = (cwnd) => () =>
      Object.defineProperty(
        Object.assign(new NewReno(), { observe: (state) => Object.assign(state, { cwnd }) }),
        "ownsWindow",
        { value: true },
      );
    expect(() => checkCongestionControl(fixed(1e6))).toThrow("backs off");
    expect(() => checkCongestionControl(fixed(3000))).toThrow("over half");
  });
});
