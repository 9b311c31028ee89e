import { MAX_TIME, nanoseconds, Ring, Simulator, seconds, Timer, TraceSource } from "@packetloom/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

function logging() {
  const simulator = new Simulator();
  const log = [];
  return { simulator, log, note: (name) => () => log.push([name, simulator.now]) };
}

describe("stopping", () => {
  test("an event due at the stop time waits for the next run", () => {
    const { simulator, log, note } = logging();
    simulator.schedule("1s", note("a"));
    simulator.schedule("2s", note("b"));
    simulator.stop("2s");
    expect(simulator.run()).toBe("stopped");
    expect([log, simulator.now]).toEqual([[["a", 1e9]], 2e9]);
    expect(simulator.run()).toBe("idle");
    expect(log.at(-1)).toEqual(["b", 2e9]);
  });

  test("each stop time ends one run, even with nothing to do", () => {
    const simulator = new Simulator();
    simulator.stop("5s");
    simulator.stop("3s");
    const ends = [{ until: "1s" }, {}, {}, {}].map((options) => [simulator.run(options), simulator.now]);
    expect(ends).toEqual([
      ["stopped", 1e9],
      ["stopped", 3e9],
      ["stopped", 5e9],
      ["idle", 5e9],
    ]);
  });

  test("stop() in an event ends the run there, and keeps later stop times", () => {
    const { simulator, log, note } = logging();
    simulator.stop("9s");
    simulator.schedule("1s", () => simulator.stop());
    simulator.schedule("1s", note("same time"));
    simulator.run();
    expect([log, simulator.now]).toEqual([[], 1e9]);
    simulator.run();
    expect([log, simulator.now]).toEqual([[["same time", 1e9]], 9e9]);
  });

  test("a cancelled event does not move the clock", () => {
    const { simulator, log, note } = logging();
    const event = simulator.schedule("1h", note("never"));
    expect([event.isPending, event.expiresAt]).toEqual([true, 3600e9]);
    simulator.schedule("1s", () => event.cancel());
    simulator.run();
    expect([log, simulator.now, event.isPending, event.expiresAt]).toEqual([[], 1e9, false, undefined]);
  });

  test("runs on after an event throws", () => {
    const { simulator, log, note } = logging();
    simulator.schedule("1s", () => simulator.run());
    simulator.schedule("2s", note("after"));
    expect(() => simulator.run()).toThrow("already running");
    simulator.run();
    expect(log).toEqual([["after", 2e9]]);
  });
});

test("events inherit the context of the event that scheduled them", () => {
  const simulator = new Simulator();
  const seen = [];
  const look = () => seen.push(simulator.context);
  simulator.scheduleWithContext(7, "1s", () => simulator.schedule("1s", look));
  simulator.schedule("3s", look);
  simulator.run();
  expect([...seen, simulator.context]).toEqual([7, undefined, undefined]);
});

test("refuses times that it cannot reach", () => {
  const simulator = new Simulator();
  simulator.run({ until: "1s" });
  expect(() => simulator.schedule(MAX_TIME, () => {})).toThrow("104 days");
  expect(() => simulator.schedule(seconds(-1), () => {})).toThrow("negative");
  expect(() => simulator.schedule(1.5, () => {})).toThrow("seconds(1.5)");
  expect(() => simulator.scheduleAt("999ms", () => {})).toThrow("in the past");
});

test("a reserved place keeps its turn among simultaneous events", () => {
  const { simulator, log, note } = logging();
  const reached = [];
  let place;
  simulator.schedule("1s", () => reached.push(simulator.hasReached(1e9, place)));
  place = simulator.reserveSequence();
  simulator.schedule("1s", () => {
    reached.push(simulator.hasReached(1e9, place));
    note("later")();
  });
  simulator.wakeAt({ wake: note("reserved") }, 1e9, place);
  simulator.run();
  expect([reached, log.map(([name]) => name)]).toEqual([
    [false, true],
    ["reserved", "later"],
  ]);
});

test("an asynchronous run yields, reports progress, and can be aborted and resumed", async () => {
  const simulator = new Simulator();
  let ticks = 0;
  const timer = new Timer(simulator, () => {
    ticks++;
    timer.start(nanoseconds(1));
  });
  timer.start(0);
  const abort = new AbortController();
  const reports = [];
  const onProgress = ({ now }) => {
    reports.push(now);
    setTimeout(() => abort.abort());
  };
  expect(await simulator.runAsync({ signal: abort.signal, onProgress })).toBe("aborted");
  expect(reports.at(-1)).toBe(simulator.now);
  const until = simulator.now + 1000;
  expect(await simulator.runAsync({ until })).toBe("stopped");
  expect(ticks).toBe(until);
});

describe("order of events, against a plain sorted list", () => {
  function onSimulator(timerCount, fired) {
    const simulator = new Simulator();
    const timers = Array.from(
      { length: timerCount },
      (_, id) => new Timer(simulator, () => fired(id, simulator.now)),
    );
    return {
      start: (id, delay) => timers[id].start(delay),
      cancel: (id) => timers[id].cancel(),
      run: () => simulator.run(),
    };
  }

  function onList(_, fired) {
    let list = [];
    let now = 0;
    const cancel = (id) => {
      list = list.filter((entry) => entry.id !== id);
    };
    const start = (id, delay) => {
      cancel(id);
      list.push({ id, time: now + delay });
      list.sort((a, b) => a.time - b.time);
    };
    const run = () => {
      while (list.length > 0) {
        now = list[0].time;
        fired(list.shift().id, now);
      }
    };
    return { start, cancel, run };
  }

  /** Performs the first batch of steps, then one more batch from each timer that fires. */
  function play(make, timerCount, batches) {
    const log = [];
    const perform = () => {
      for (const [id, delay] of batches[log.length] ?? [])
        delay === null ? world.cancel(id) : world.start(id, delay);
    };
    const world = make(timerCount, (id, now) => {
      log.push([id, now]);
      perform();
    });
    perform();
    world.run();
    return log;
  }

  test("with timers started, moved and cancelled from inside events", () => {
    const step = fc.tuple(fc.nat(40), fc.option(fc.nat(12)));
    const batches = fc.array(fc.array(step, { minLength: 1, maxLength: 30 }), { size: "medium" });
    fc.assert(
      fc.property(batches, (steps) => {
        expect(play(onSimulator, 41, steps)).toEqual(play(onList, 41, steps));
      }),
      { numRuns: 300 },
    );
  });

  test("with enough cancellations to purge the heap", () => {
    const ids = [...Array(3000).keys()];
    const batches = [
      ids.map((id) => [id, (id * 7919) % 500]),
      ids.filter((id) => id % 5).map((id) => [id, null]),
      ids.filter((id) => id % 3 === 0).map((id) => [id, (id * 31) % 400]),
    ];
    expect(play(onSimulator, 3000, batches)).toEqual(play(onList, 3000, batches));
  });
});

test("a trace source calls listeners in order, until they disconnect", () => {
  const source = new TraceSource();
  const heard = [];
  source.emit("nobody");
  const first = source.connect((word) => heard.push(`1 ${word}`));
  const second = source.connect((word) => heard.push(`2 ${word}`));
  source.emit("a");
  first();
  source.emit("b");
  second();
  expect([heard, source.dispatch]).toEqual([["1 a", "2 a", "2 b"], undefined]);
});

test("a ring behaves as an array with push and shift", () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.nat(), { freq: 3 }), { size: "medium" }), (steps) => {
      const ring = new Ring();
      const array = [];
      for (const step of steps) {
        if (step === null) expect(ring.shift()).toBe(array.shift());
        else for (const list of [ring, array]) list.push(step);
        expect([ring.length, ring.peek(), ring.peek(2)]).toEqual([array.length, array[0], array[2]]);
      }
    }),
  );
});
