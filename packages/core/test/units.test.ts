import {
  formatDataRate,
  formatTime,
  parseByteCount,
  parseDataRate,
  parseProbability,
  parseTime,
  transmissionTime,
} from "@packetloom/core";
import fc from "fast-check";
import { expect, test } from "vitest";

test.each([
  ["2ms", 2e6],
  ["1.5 s", 1.5e9],
  [".5us", 500],
  ["3\u00b5s", 3000],
  ["3\u03bcs", 3000],
  ["1e-3s", 1e6],
  ["2min", 120e9],
  ["1h", 3600e9],
  ["100.000000001s", 100_000_000_001],
  ["0.3333333333s", 333_333_333],
])("reads the time %s", (text, time) => expect(parseTime(text)).toBe(time));

test("keeps every nanosecond of a time written in seconds", () => {
  fc.assert(
    fc.property(fc.maxSafeNat(), (time) => {
      const digits = String(time).padStart(10, "0");
      return parseTime(`${digits.slice(0, -9)}.${digits.slice(-9)}s`) === time;
    }),
  );
});

test.each([
  ["5", "has no unit; write 5ms or 5s"],
  ["5 m", "is not a time; write 5ms or 5min"],
  ["ms", "is not a time"],
  ["1,5s", "is not a time"],
  ["-1s", "negative"],
  ["2600h", "104 days"],
  ["1e999s", "104 days"],
])("refuses the time %s", (text, message) => expect(() => parseTime(text)).toThrow(message));

test.each([
  ["10Mbps", 1e7],
  ["256 Kbps", 256e3],
  ["4.1Mb/s", 4_100_000],
  ["1e3Mbit/s", 1e9],
  ["10MB/s", 8e7],
])("reads the rate %s", (text, rate) => expect(parseDataRate(text)).toBe(rate));

test("refuses rates that are ambiguous or zero", () => {
  expect(() => parseDataRate("10mb")).toThrow('"10mb" is not a data rate; write 10Mbps or 10MB/s');
  expect(() => parseDataRate("0bps")).toThrow("out of range");
});

// From ns-3.37's DataRate::CalculateBytesTxTime. All but the first fall on half a nanosecond.
test.each([
  [1030, 3e6, 2746667],
  [531, 16e9, 265],
  [1025, 128e6, 64062],
  [33, 1024e3, 257812],
  [125, 1024e3, 976563],
  [531, 8192, 518554688],
])("%i bytes at %i bit/s take %i ns", (bytes, rate, time) =>
  expect(transmissionTime(bytes, rate)).toBe(time),
);

test("shows quantities in readable units", () => {
  expect([0, 12, 20_067_198, 999_999, 1600e9].map((time) => formatTime(time))).toEqual([
    "0 s",
    "12 ns",
    "20.1 ms",
    "1 ms",
    "1600 s",
  ]);
  expect([0, 2_971_000].map((rate) => formatDataRate(rate))).toEqual(["0 bit/s", "2.97 Mbit/s"]);
});

test.each([
  ["2 sec", parseTime, 2e9],
  ["3 Minutes", parseTime, 180e9],
  ["0", parseTime, 0],
  ["10mbps", parseDataRate, 1e7],
  ["10 Mbit", parseDataRate, 1e7],
  ["10MBps", parseDataRate, 8e7],
  ["1KiB/s", parseDataRate, 8192],
  ["64KiB", parseByteCount, 65536],
  ["1.5 MB", parseByteCount, 1.5e6],
  ["20TB", parseByteCount, 2e13],
  ["5%", parseProbability, 0.05],
])("reads %s as people type it", (text, parse, value) => expect(parse(text)).toBe(value));

test("a hint keeps the number that was written", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), fc.integer({ min: 1, max: 99 }), (whole, fraction) => {
      expect(() => parseTime(`${whole},${fraction}ms`)).toThrow(`; write ${whole}.${fraction}ms`);
      expect(() => parseByteCount(`${(1e6 * whole).toLocaleString("en")}`)).toThrow(
        new RegExp(`; write ${1e6 * whole}$`),
      );
      const hint = (() => {
        try {
          parseDataRate(`${whole}e3`);
        } catch ({ message }) {
          return message.split("; write ")[1];
        }
      })();
      expect(parseDataRate(hint)).toBe(1000 * whole);
    }),
  );
});
