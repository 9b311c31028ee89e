import { LagError, Simulator } from "@packetloom/core";
import { expect, test } from "vitest";

const QUIET = { onLag() {} };
const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

test("no event runs before its time on the wall clock, and time stands still inside one", async () => {
  const simulator = new Simulator();
  const seen = [];
  const start = performance.now();
  for (const time of [0.3, 1, 30, 31, 80]) {
    simulator.schedule(time * 1e6, () => {
      const isEarly = performance.now() - start < time;
      block(2);
      seen.push([isEarly, simulator.now / 1e6]);
    });
  }
  expect(await simulator.runAsync({ until: "120ms", realtime: QUIET })).toBe("stopped");
  expect(seen).toEqual([0.3, 1, 30, 31, 80].map((time) => [false, time]));
  expect(performance.now() - start).toBeGreaterThanOrEqual(120);
});

function overloaded() {
  const simulator = new Simulator();
  const ran = [];
  simulator.schedule("1ms", () => block(300));
  simulator.schedule("200ms", () => ran.push(simulator.now));
  return { simulator, ran };
}

test("at best effort it catches up, and says how far it fell behind", async () => {
  const { simulator, ran } = overloaded();
  const messages = [];
  await simulator.runAsync({ realtime: { onLag: (_, message) => messages.push(message) } });
  expect(ran).toEqual([200e6]);
  expect(simulator.lag.max).toBeGreaterThanOrEqual(100e6);
  expect(messages[0]).toMatch(/behind the wall clock/);
});

test("past a hard limit it fails, and can run on", async () => {
  const { simulator, ran } = overloaded();
  await expect(simulator.runAsync({ realtime: { hardLimit: "20ms" } })).rejects.toThrow(LagError);
  simulator.run();
  expect(ran).toEqual([200e6]);
});

test("a source keeps the run waiting, while Node's timers work and can inject events", async () => {
  const simulator = new Simulator();
  const log = [];
  const remove = simulator.addEventSource({
    connect: () => log.push("connect"),
    poll() {},
    disconnect: () => log.push("disconnect"),
  });
  const running = simulator.runAsync({ realtime: QUIET });
  setTimeout(() => simulator.inject(() => log.push(simulator.now >= 45e6) && remove()), 50);
  expect([await running, log]).toEqual(["idle", ["connect", true, "disconnect"]]);
});

test("an abort ends a wait", async () => {
  expect(
    await new Simulator().runAsync({ until: "1h", realtime: true, signal: AbortSignal.timeout(20) }),
  ).toBe("aborted");
});
