import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  comparisonToTable,
  parseResult,
  resultToJson,
  resultToTable,
  resultToXml,
  summarizeWorkload,
  totalMetrics,
  transfersToCsvPieces,
} from "../src/index.js";

const USUAL = {
  start: 0,
  from: "a",
  to: "b",
  bytes: 500,
  completionTime: null,
  idleTime: 10,
  retransmissions: 0,
  timeouts: 0,
  outcome: "open",
};
const done = (completionTime, more) => ({ completionTime, outcome: "finished", ...more });
const upTo = (length) => Array.from({ length }, (_, at) => done(10 * (at + 1)));

function workloadOf(rows, more) {
  const columns = Object.keys(USUAL).map((name) => [name, rows.map((row) => ({ ...USUAL, ...row })[name])]);
  return { name: "w", port: 1, transfers: Object.fromEntries(columns), ...more };
}

function resultOf(...workloads) {
  return {
    seed: 1,
    run: 1,
    rng: "seedrandom",
    time: 5000,
    partial: false,
    warnings: [],
    flows: [],
    probes: [],
    workloads,
  };
}

describe("a summary", () => {
  test("has percentiles by nearest rank, and none that would only be the largest value", () => {
    const [all] = summarizeWorkload(workloadOf(upTo(100)), 5000);
    expect(all.lowerBounds).toEqual([]);
    expect(all.metrics).toMatchObject({
      transfers: 100,
      meanTransferTime: 505,
      transferTimeP50: 500,
      slowdownP95: 95,
      slowdownP99: 99,
      slowdownP999: null,
      maxSlowdown: 100,
    });
    expect(summarizeWorkload(workloadOf(upTo(99)), 5000)[0].metrics.slowdownP99).toBe(null);
  });

  test("counts unfinished and failed transfers until the end, and marks what they may raise", () => {
    const rows = [...upTo(97), { start: 1000 }, { start: 1000 }, { outcome: "no-route", idleTime: null }];
    const [{ metrics, lowerBounds }] = summarizeWorkload(workloadOf(rows), 5000);
    expect(metrics).toMatchObject({
      unfinishedTransfers: 2,
      failedTransfers: 1,
      transferTimeP95: 950,
      transferTimeP99: 4000,
      meanSlowdown: ((97 * 98) / 2 + 400 + 400 + 500) / 100,
    });
    expect(lowerBounds).toEqual(
      "meanTransferTime transferTimeP99 maxTransferTime meanSlowdown slowdownP99 maxSlowdown".split(" "),
    );
  });

  test("of a run that ended early is never above the whole run's, and equals it unless it is marked", () => {
    const transfer = fc.record({ start: fc.nat(100), time: fc.integer({ min: 10, max: 200 }) });
    fc.assert(
      fc.property(
        fc.array(transfer, { minLength: 1, maxLength: 40, size: "max" }),
        fc.integer({ min: 100, max: 300 }),
        (all, end) => {
          const [whole, early] = [300, end].map((now) => {
            const rows = all.map(({ start, time }) =>
              start + time <= now ? done(time, { start }) : { start },
            );
            return summarizeWorkload(workloadOf(rows), now)[0];
          });
          for (const [name, value] of Object.entries(early.metrics)) {
            if (early.lowerBounds.includes(name))
              expect(value).toBeLessThanOrEqual(whole.metrics[name] + 1e-9);
            else if (name !== "unfinishedTransfers") expect(value).toBe(whole.metrics[name]);
          }
        },
      ),
    );
  });

  test("has the same classes whatever the sizes, each with its upper end", () => {
    const rows = [1000, 1001, 65_536, 65_537].map((bytes) => done(10, { bytes }));
    const classes = summarizeWorkload(workloadOf(rows, { sizeClasses: [100, 1000, 65_536] }), 5000);
    expect(classes.map(({ label, metrics }) => `${label}: ${metrics.transfers}`)).toEqual([
      "all: 4",
      "up to 100 B: 0",
      "100 B to 1 kB: 1",
      "1 kB to 64 KiB: 2",
      "over 64 KiB: 1",
    ]);
  });

  test("takes a burst to be done when its slowest transfer is", () => {
    const rows = [
      done(10),
      done(70),
      done(30, { start: 100 }),
      done(20, { start: 100 }),
      done(10, { start: 4000 }),
      { start: 4000 },
    ];
    expect(summarizeWorkload(workloadOf(rows, { hasBursts: true }), 5000).at(-1)).toMatchObject({
      label: "whole bursts",
      metrics: {
        transfers: 3,
        unfinishedTransfers: 1,
        transferTimeP50: 70,
        maxTransferTime: 1000,
        meanSlowdown: null,
      },
    });
  });

  test("of all workloads is among the totals", () => {
    const result = resultOf(workloadOf([done(10)]), workloadOf([done(20), done(60)]));
    expect(totalMetrics([], result)).toMatchObject({ transfers: 3, meanSlowdown: 3 });
    expect(totalMetrics([]).transfers).toBe(null);
  });
});

describe("the outputs", () => {
  const odd = workloadOf([done(25, { from: "=<a>", timeouts: 1 }), { to: 'b,"c"' }], {
    offeredLoad: 0.5,
    name: "w\u001b",
  });

  test.each([resultToJson, resultToXml])("%o is read back whole", (write) => {
    const result = resultOf(
      odd,
      workloadOf([]),
      workloadOf(upTo(20_001), { sizeClasses: [7], hasBursts: true }),
    );
    expect(parseResult(write(result)).result).toEqual(result);
  });

  test("JSON also has the slowdowns and the summary, and columns of unequal length are refused", () => {
    const text = resultToJson(resultOf(odd));
    const [{ transfers, summary }] = JSON.parse(text).workloads;
    expect([transfers.slowdown, summary[0].metrics.transfers]).toEqual([[2.5, null], 2]);
    expect(() => parseResult(text.replace('"bytes":[500,500]', '"bytes":[500]'))).toThrow(
      "workloads[0].transfers.bytes[1] is missing",
    );
  });

  test("CSV has a row for each transfer, in which text stays text", () => {
    expect([...transfersToCsvPieces(resultOf({ ...odd, name: "w" }))].join("").split("\n")).toEqual([
      "workload,startNs,from,to,bytes,completionTimeNs,idleTimeNs,slowdown,retransmissions,timeouts,outcome",
      "w,0,'=<a>,b,500,25,10,2.5,0,1,finished",
      'w,0,a,"b,""c""",500,,10,,0,0,open',
      "",
    ]);
  });

  test("the tables mark lower bounds", () => {
    const table = resultToTable(resultOf(odd));
    expect(table).toMatch(
      /^w\ufffd, which offered a load of 50%\nSize .* Timeouts\nup to 1 kB +2 +1 +≥2.51 µs +25 ns +- +≥5 µs +≥251 +2.50 /,
    );
    expect(comparisonToTable(resultOf(odd), resultOf(workloadOf([done(30)])))).toMatch(
      /\nall +2 +1 +≥2.51 µs +30 ns /,
    );
  });
});
