import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { requireSystem } from "../../../tools/system-tools.js";
import { execIn, until, useUnprivilegedExec } from "./unprivileged.js";

useUnprivilegedExec();

const words = (text) => text.split(" ");
const roundTrips = (output) => Array.from(output.matchAll(/time=([\d.]+)/g), ([, time]) => Number(time));

async function serveOnLoopback() {
  const server = createServer((request, response) => response.end(`you asked for ${request.url}`)).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  onTestFinished(() => server.close());
  return server;
}

async function freePort() {
  const server = await serveOnLoopback();
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

test("the first commands of the README and of the manual work as they stand", async () => {
  const firstBlock = (page) =>
    /^(?:(?:npx )?packetloom exec .*\n)+/m.exec(
      readFileSync(new URL(`../../../${page}`, import.meta.url), "utf8"),
    )[0];
  const lines = ["README.md", "docs/emulation.md"].flatMap((page) => firstBlock(page).match(/(?<=exec ).*/g));
  for (const line of new Set(lines)) {
    const args = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect(await execIn().exec(...args)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/client +server/),
    });
  }
});

test("ping takes twice --delay, and the table goes to standard error", async () => {
  const { exec, result, list } = execIn();
  const { status, stdout, stderr } = await exec(
    ...words("--delay 25ms --json r.json --pcap pcap --html r.html -- ping -c 5 -i 0.2 server"),
  );
  const times = roundTrips(stdout);
  expect([status, times.length, stdout.includes("Flow")]).toEqual([0, 5, false]);
  expect(Math.min(...times)).toBeGreaterThanOrEqual(50);
  expect(Math.min(...times)).toBeLessThan(60);
  expect(stderr).toMatch(/1 +client +server +icmp +5 +5 +0 .* 25 ms/);
  // 86 bytes take 688 ns at 1 Gbit/s.
  expect(result()).toMatchObject({
    partial: false,
    flows: [{ minDelay: 25_000_688 }, { from: "server", to: "client" }],
  });
  expect(list("pcap")).toEqual(["client-0.pcap", "client-1.pcap", "server-0.pcap", "server-1.pcap"]);
});

test("iperf3 gets what --rate leaves after the headers, in each direction", async () => {
  const { exec } = execIn();
  for (const [flags, rate] of [
    ["", 20e6],
    [" -R", 40e6],
  ]) {
    const { stdout } = await exec(
      ...words("--delay 2ms --rate 20Mbps --down-rate 40Mbps --server"),
      "iperf3 -s -1",
      ...words(`-- iperf3 -c server -t 2 -J${flags}`),
    );
    // 1,448 bytes of payload in a frame of 1,502.
    const share = JSON.parse(stdout).end.sum_received.bits_per_second / ((rate * 1448) / 1502);
    expect(share).toBeGreaterThan(0.8);
    expect(share).toBeLessThan(1.01);
  }
});

test("curl reaches a service of the machine through --forward, across the link", async () => {
  const { port } = (await serveOnLoopback()).address();
  const { start, result } = execIn();
  const args = words(
    `--delay 50ms --forward ${port} --json r.json -- curl -sS -w |%{time_total} http://server:${port}/page`,
  );
  const [page, seconds] = (
    await start(args, { env: { http_proxy: "http://127.0.0.1:9" } }).ended
  ).stdout.split("|");
  expect(page).toEqual("you asked for /page");
  expect(Number(seconds)).toBeGreaterThanOrEqual(0.2);
  expect(result().flows[0]).toMatchObject({
    from: "client",
    to: "server",
    key: { destinationPort: port },
    inFlightPackets: 0,
  });
});

test("forwarding a port on which nothing listens says so", async () => {
  const port = await freePort();
  const { status, stderr } = await execIn().exec(
    ...words(`--forward ${port} -- curl -sS http://server:${port}/`),
  );
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining("nothing listens on that port")]);
});

test.each([
  ["server", "client", (serve) => ["--server", serve, "--", "sh", "-c", "echo ready >&2; cat"]],
  ["client", "server", (serve) => ["--", "sh", "-c", `${serve} & cat`]],
])("--publish brings a page from the %s to the machine's loopback alone", async (to, from, argsFor) => {
  const port = await freePort();
  const { start, result } = execIn();
  const serve = `"$NODE" -e 'http.createServer((_, response) => response.end("inside")).listen(${port}, () => console.error("ready"))'`;
  const { child, output, ended } = start([
    ...words(`--delay 20ms --publish ${port} --json r.json`),
    ...argsFor(serve),
  ]);
  await until(() => output.stderr.includes("ready"));
  expect(await (await fetch(`http://127.0.0.1:${port}/`)).text()).toBe("inside");
  // A listener on all addresses would take this one too.
  await expect(fetch(`http://127.0.0.2:${port}/`)).rejects.toThrow();
  child.stdin.end();
  await ended;
  expect(result().flows[0]).toMatchObject({ from, to, key: { destinationPort: Number(port) } });
});

test("--publish of a port that is taken says so, and runs nothing", async () => {
  const { port } = (await serveOnLoopback()).address();
  expect(await execIn().exec(...words(`--publish ${port} -- echo ran`))).toMatchObject({
    status: 1,
    stdout: "",
    stderr: `packetloom: cannot publish port ${port}: Address already in use\n`,
  });
});

const SWAP = `import hashlib, random, socket, sys, threading
family = socket.AF_INET6 if sys.argv[2] == "6" else socket.AF_INET
if sys.argv[1] == "serve":
    peer = socket.create_server(("", 80), family=family).accept()[0]
else:
    peer = socket.socket(family)
    peer.connect(("server", 80))
data = random.randbytes(50_000_000)
threading.Thread(target=lambda: (peer.sendall(data), peer.shutdown(socket.SHUT_WR))).start()
got = peer.makefile("rb").read()
open(sys.argv[1], "w").write(" ".join(hashlib.sha256(each).hexdigest() for each in (data, got)))
`;

async function swap50MB(version, options) {
  const { start, read, result } = execIn({ "swap.py": SWAP });
  const client = `python3 swap.py call ${version} && until [ -s serve ]; do sleep 0.1; done; cat /proc/net/dev`;
  const { stdout } = await start(
    [
      ...words("--loss 2% --delay 200us --json r.json --server"),
      `python3 swap.py serve ${version}`,
      "--",
      "sh",
      "-c",
      client,
    ],
    options,
  ).ended;
  expect(words(read("call"))).toEqual(words(read("serve")).reverse());
  const { flows, hosts } = result();
  for (const { classifier, lostPackets, txPackets, details } of flows) {
    expect([classifier, details.usefulBytes]).toEqual([`Ipv${version}FlowClassifier`, 50e6]);
    expect(lostPackets / txPackets).toBeCloseTo(0.02, 2);
  }
  // The kernel counts a large segment as one packet, so this shows that the offloads were on.
  expect(Number(/eth0:(?: +\d+){9} +(\d+)/.exec(stdout)[1])).toBeLessThan(0.9 * hosts[0].framesIn);
}

test.each([4, 6])("50 MB go each way with equal SHA-256 at a loss of 0.02, over IPv%i", (version) =>
  swap50MB(version),
);

test.for(["666", "600"])("all works where /dev/net/tun has mode %s", async (mode, context) => {
  requireSystem(context, process.getuid() === 0, "needs root, to give the test a /dev/net of its own");
  const prepare = `mount -t tmpfs -o mode=755 none /dev/net && mknod -m ${mode} /dev/net/tun c 10 200 && exec "$@"`;
  const args = [
    "--server",
    "iperf3 -s -1",
    "--",
    "sh",
    "-c",
    "iperf3 -6 -c server -n 20M && ping -4 -c 1 server && ip -d link",
  ];
  const { status, stdout } = await execIn().start(args, {
    outer: ["unshare", "--mount", "sh", "-c", prepare, "sh"],
  }).ended;
  expect([status, stdout]).toEqual([0, expect.stringContaining(mode === "666" ? "tun type tap" : "veth")]);
});

test("a full link delivers the bytes that its trace adds up to", async () => {
  // 1,000 packets of 750 bytes need 500 chances. At four in each 10 ms, the last comes 1,240 ms after the first, and up to 9 ms more.
  const send = `import socket, time
s = socket.socket(type=socket.SOCK_DGRAM)
s.connect(("server", 9))
for n in range(1000): s.send(bytes(722))
time.sleep(1.5)`;
  const sink = `import socket, time\ns = socket.socket(type=socket.SOCK_DGRAM)\ns.bind(("", 9))\ns.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
open("got", "w").write(str(sum(len(s.recv(2000)) for n in range(1000))))`;
  const { exec, result, read } = execIn({ "t.txt": "1\n1\n4\n10\n", "sink.py": sink });
  await exec(
    ...words("--up-trace t.txt --queue 1000p --interval 100ms --json r.json --server"),
    "python3 sink.py",
    "--",
    "python3",
    "-c",
    send,
  );
  const [{ rxBytes, series }] = result().flows;
  expect([rxBytes, read("got")]).toEqual([750_000, "722000"]);
  const busy = series.throughput.filter(Boolean);
  expect(busy.slice(2, -1)).toEqual(Array(busy.length - 3).fill((4 * 1500 * 8) / 0.01));
  expect(busy.length).toBeGreaterThanOrEqual(13);
});

test.each([
  [
    "an access point",
    {
      links: [
        { type: "wifi", between: ["app", "relay"], accessPoint: "relay", standard: "802.11n" },
        { between: ["relay", "db"], rate: "10Mbps", delay: "5ms" },
      ],
    },
  ],
  ...["aodv", "olsr", "dsdv"].map((type) => [
    type,
    {
      links: [
        {
          type: "wifi",
          between: ["app", "relay", "db"],
          standard: "802.11a",
          rate: "6Mbps",
          propagation: { model: "range", range: "15m" },
        },
      ],
      routing: [
        {
          type,
          ...{ olsr: { helloInterval: "200ms" }, dsdv: { updateInterval: "300ms", settlingTime: "10ms" } }[
            type
          ],
        },
      ],
    },
  ]),
])("--scenario runs programs two hops apart, through %s", async (_, network) => {
  const scenario = {
    nodes: ["app", "relay", "db"],
    positions: { app: [0, 0], relay: [10, 0], db: [20, 0] },
    ...network,
  };
  const { exec, result } = execIn({ "s.json": JSON.stringify(scenario) });
  const serve = `db="$NODE" -e 'http.createServer((_, response) => response.end("from db")).listen(80)'`;
  const client =
    "curl -sS -m 40 --retry 20 --retry-delay 1 --retry-all-errors http://db/ && ping -c 1 -w 10 relay >&2";
  expect(
    await exec(...words("--scenario s.json --json r.json --at app --start"), serve, "--", "sh", "-c", client),
  ).toMatchObject({ status: 0, stdout: "from db" });
  const { timesForwarded, rxPackets } = result().flows.find(
    ({ from, to, rxPackets }) => from === "db" && to === "app" && rxPackets > 0,
  );
  // The nodes at both ends forward too.
  expect(timesForwarded).toBe(3 * rxPackets);
});
