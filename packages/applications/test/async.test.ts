import { randomBytes } from "node:crypto";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { AsyncApplication } from "@packetloom/applications";
import { TcpStream } from "@packetloom/applications/node";
import { Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4AddressHelper, TcpListener, TcpSocket } from "@packetloom/internet";
import { createNodes, PointToPointHelper, RateErrorModel } from "@packetloom/network";
import { expect, test } from "vitest";

function pair(rate = 0) {
  const simulator = new Simulator();
  const [a, b] = createNodes(simulator, ["a", "b"]);
  new InternetStackHelper().install([a, b]);
  const devices = new PointToPointHelper({ rate: "8Mbps", delay: "5ms" }).install(a, b);
  let lost = 0;
  for (const device of devices) {
    device.receiveErrorModel = new RateErrorModel({ unit: "packet", rate });
    device.phyRxDrop.connect(() => lost++);
  }
  return { simulator, a, b, address: new Ipv4AddressHelper().assign(devices)[1], lost: () => lost };
}

test.each([false, true])(
  "a sleeper goes on before the next event, however deep its promises (real time: %s)",
  async (realtime) => {
    const { simulator, a } = pair();
    const log = [];
    new AsyncApplication(a, async ({ sleep }) => {
      for (let round = 0; round < 2; round++) {
        await sleep("10ms");
        for (let depth = 0; depth < 100; depth++) await null;
        log.push(simulator.now);
      }
    });
    simulator.schedule(10_000_001, () => log.push("event"));
    expect([await simulator.runAsync({ realtime, until: "30ms" }), simulator.now, log]).toEqual([
      "stopped",
      3e7,
      [1e7, "event", 2e7],
    ]);
  },
);

test("an echo over a lossy link returns every byte, at the same time in every run", async () => {
  const sent = randomBytes(300_000);
  const run = async () => {
    const { simulator, a, b, address } = pair(0.02);
    const received = [];
    new AsyncApplication(b, async ({ listen, spawn }) => {
      for await (const socket of listen(7)) {
        spawn(async () => {
          for await (const data of socket) await socket.write(data);
          await socket.close();
        });
      }
    });
    let end;
    new AsyncApplication(a, async ({ connect, spawn }) => {
      const socket = await connect(address, 7, { buffer: 20_000 });
      spawn(() =>
        Promise.all([
          socket.write(sent.subarray(0, 100_000)),
          socket.write(sent.subarray(100_000)),
          socket.close(),
        ]),
      );
      for await (const data of socket) received.push(data);
      end = simulator.now;
    });
    await simulator.runAsync();
    expect(Buffer.concat(received).equals(sent)).toBe(true);
    return end;
  };
  const [first, second] = await Promise.all([run(), run()]);
  expect(second).toEqual(first);
  expect(first).toBeGreaterThan(3e8);
});

test.each([
  [1_000_000, true],
  [5000, false],
])("a late reader gets all %i bytes, and holds the writer back: %s", async (bytes, isHeld) => {
  const { simulator, a, b, address } = pair();
  let [total, writtenAt] = [0, 0];
  new AsyncApplication(b, async ({ listen, sleep }) => {
    const socket = await listen(7, { buffer: 50_000 }).accept();
    await socket.close();
    await sleep("100s");
    for await (const data of socket) total += data.length;
  });
  new AsyncApplication(a, async ({ connect }) => {
    const socket = await connect(address, 7, { buffer: 50_000 });
    await socket.write(bytes);
    writtenAt = simulator.now;
    await socket.close();
  });
  await simulator.runAsync();
  expect([total, writtenAt > 1e11]).toEqual([bytes, isHeld]);
});

test("a rejection fails the run with the node and the time", async () => {
  const { simulator, a, address } = pair();
  new AsyncApplication(a, ({ connect }) => connect(address, 7), { start: "1s" });
  // A SYN of 62 bytes and a reset of 42, each 5 ms under way.
  await expect(simulator.runAsync()).rejects.toThrow(
    'an application on node "a" failed at 1.010104 s: the connection was refused',
  );
});

test("the stop time ends a wait and runs its finally block", async () => {
  const { simulator, a } = pair();
  let endedAt;
  new AsyncApplication(a, ({ sleep }) => sleep("1h").finally(() => (endedAt = simulator.now)), {
    stop: "2s",
  });
  await simulator.runAsync();
  expect([endedAt, simulator.now]).toEqual([2e9, 2e9]);
});

test("run says that it cannot", () => {
  const { simulator, a } = pair();
  new AsyncApplication(a, ({ sleep }) => sleep("1s"));
  expect(() => simulator.run()).toThrow(/runAsync/);
});

test("node:http exchanges a megabyte each way across a lossy link, the same in every run", async () => {
  const body = randomBytes(2 ** 20);
  const run = async () => {
    const { simulator, a, b, address, lost } = pair(0.02);
    const server = createServer(async (incoming, response) =>
      response.end((await buffer(incoming)).reverse()),
    );
    new TcpListener(b, {
      localPort: 80,
      buffer: 100_000,
      onConnection: (socket) => server.emit("connection", new TcpStream(socket)),
    });
    const socket = new TcpSocket(a, { buffer: 100_000 });
    socket.connect(address, 80);
    let answer;
    request({ method: "POST", createConnection: () => new TcpStream(socket) }, async (response) => {
      const data = await buffer(response);
      answer = { status: response.statusCode, isWhole: data.reverse().equals(body), time: simulator.now };
    }).end(body);
    await simulator.runAsync();
    expect([answer.status, answer.isWhole]).toEqual([200, true]);
    expect(answer.time).toBeGreaterThan(2e9);
    expect(lost()).toBeGreaterThan(10);
    return answer.time;
  };
  expect(await run()).toBe(await run());
});
