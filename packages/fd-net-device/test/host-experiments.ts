// Experiments on offloads, drops and tags, each in a network of its own: host-experiments.ts NAME [ARGUMENT...]. They print JSON.
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import * as pl from "packetloom";
import { EmuFdNetDeviceHelper, openSimulation, TapFdNetDeviceHelper } from "packetloom/node";
import { here, isolate, LinuxHost } from "../../../examples/emulation/support/linux-hosts.js";
import { datagram, errorIn, frame, ip, oddIpv6Packets, udp } from "./packets.js";

const warnings = [];
const onWarning = (message) => warnings.push(message);
const python = (code) => ["python3", "-uc", `import socket, hashlib, time, random\n${code}`];

async function until(isDone) {
  for (let tries = 0; tries < 1000 && !isDone(); tries++) await sleep(20);
}

/** Two Linux hosts, 10.200.1.2 and 10.200.2.2, at the ends of a simulated link. */
async function pair(via, link = {}, host = {}) {
  const linux = [];
  if (via === "emu")
    for (const n of [1, 2]) {
      linux.push(await LinuxHost.onCable(`link${n}`, `10.200.${n}.2/24`));
      await linux.at(-1).run(`ip route add 10.200.0.0/16 via 10.200.${n}.1`);
    }
  const hosts = [1, 2].map((n) => ({
    node: `n${n}`,
    via,
    device: `link${n}`,
    address: `10.200.${n}.1/24`,
    ...host,
  }));
  const links = [{ between: ["n1", "n2"], rate: "2Gbps", delay: "1ms", queue: "50000p", ...link }];
  const simulation = await openSimulation(
    pl.resolveScenario({ stop: "100s", realtime: true, nodes: ["n1", "n2"], links, hosts }),
    { onWarning },
  );
  if (via === "tap") for (const n of [1, 2]) linux.push(await LinuxHost.onTap(`link${n}`, n));
  simulation.runAsync();
  await linux[0].run("ping -c 1 -W 10 10.200.2.2");
  return { simulation, linux };
}

async function counter(host, group, name) {
  const [names, values] = (await host.run("cat /proc/net/snmp"))
    .split("\n")
    .filter((line) => line.startsWith(group))
    .map((line) => line.split(" "));
  return Number(values[names.indexOf(name)]);
}

/** Runs a receiver, which says when it is ready, and then a sender. Returns the receiver's last line. */
async function exchange([from, to], sender, receiver) {
  const server = await to.start(python(receiver));
  let said = "";
  server.stdout.on("data", (text) => {
    said += text;
  });
  const sent = await from.run(python(sender));
  await until(() => server.exitCode !== null && said.trim() !== "");
  return [sent.trim(), said.trim().split("\n").at(-1)];
}

const EXPERIMENTS = {
  async offloads(via, bitErrorRate) {
    const loss = [{ at: "n2", model: "bit-flip", rate: Number(bitErrorRate) }];
    const { simulation, linux } = await pair(via, { loss }, { rxQueueSize: 10_000 });
    let longest = 0;
    simulation.links[0][0].phyTxBegin.connect(({ size }) => {
      longest = Math.max(longest, size - 2);
    });
    const hashes = await exchange(
      linux,
      `d = random.randbytes(20_000_001); s = socket.create_connection(("10.200.2.2", 80)); s.sendall(d); s.shutdown(1); s.recv(1); print(hashlib.sha256(d).hexdigest())`,
      `l = socket.create_server(("", 80)); print(); print(hashlib.sha256(l.accept()[0].makefile("rb").read()).hexdigest())`,
    );
    const [first, second] = await Promise.all(
      linux.map(async (host) => JSON.parse(await host.run("ip -j -s link")).at(-1).stats64),
    );
    const [{ framesIn }, { framesOut }] = simulation.getResult().hosts;
    return {
      isEqual: hashes[0] === hashes[1],
      longest,
      isCut: first.tx.packets < framesIn / 2,
      isJoined: second.rx.packets < framesOut / 2,
      hasBadChecksums: (await counter(linux[1], "Tcp", "InCsumErrors")) > 0,
    };
  },

  async datagrams(via) {
    // Option 103 is UDP_SEGMENT, by which QUIC hands the kernel many datagrams at once.
    const [, sizes] = await exchange(
      (await pair(via)).linux,
      `s = socket.socket(type=socket.SOCK_DGRAM); s.connect(("10.200.2.2", 9)); s.send(bytes(33)); s.send(bytes(5000)); s.setsockopt(17, 103, 1200); s.send(random.randbytes(3001))`,
      `s = socket.socket(type=socket.SOCK_DGRAM); s.bind(("", 9)); s.settimeout(10); print(); print([len(s.recv(9000)) for _ in range(5)])`,
    );
    return {
      sizes: JSON.parse(sizes),
      warnings: warnings.filter((message) => !message.includes("wall clock")),
    };
  },

  /** Neither queue is large enough. The TAP is deleted before the result is taken, as it is when its namespace ends. */
  async bursts() {
    const { simulation, linux } = await pair("tap", {}, { rxQueueSize: 20 });
    await linux[0].run([
      "sh",
      "-c",
      "echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6; ip link set link1 txqueuelen 10",
    ]);
    await linux[0].run(
      python(`s = socket.socket(type=socket.SOCK_DGRAM)
for burst in range(10):
  for n in range(3000): s.sendto(bytes(1000), ("10.200.2.2", 9))
  time.sleep(0.05)`),
    );
    await sleep(500);
    const arrived = await counter(linux[1], "Udp", "NoPorts");
    await linux[0].run("ip link delete link1");
    const result = simulation.getResult();
    const saved = [pl.resultToJson, pl.resultToXml].map(
      (write) => pl.parseResult(write(result)).result.hosts,
    );
    return {
      arrived,
      result: { hosts: result.hosts, warnings: result.warnings },
      saved,
      table: pl.resultToTable(result),
    };
  },

  async sharedNamespace() {
    const hosts = [1, 2].map((n) => ({
      node: `n${n}`,
      via: "tap",
      address: `10.200.${n}.1/24`,
      hostAddress: `10.200.${n}.2/24`,
    }));
    const simulation = await openSimulation(
      pl.resolveScenario({ stop: "1s", realtime: true, nodes: ["n1", "n2"], hosts }),
      { onWarning },
    );
    return { warnings, codes: simulation.getResult().warnings.map(({ code }) => code) };
  },

  /** Full frames of two VLANs and of none go through a bridge between two cables, which also has an address. */
  async vlans() {
    const linux = [await LinuxHost.onCable("link1"), await LinuxHost.onCable("link2")];
    const simulator = new pl.Simulator();
    const node = new pl.Node(simulator, "switch");
    new pl.InternetStackHelper().install(node);
    const ports = ["link1", "link2"].map((deviceName) =>
      new EmuFdNetDeviceHelper({ deviceName, onWarning }).install(node),
    );
    node.get(pl.Ipv4).addInterface(new pl.BridgeNetDevice(node, { ports }), "10.200.1.1/24");
    const taken = [];
    new pl.UdpSocket(node, { localPort: 9, onReceive: (_packet, { port }) => taken.push(port) });
    simulator.runAsync({ until: "100s", realtime: { onLag() {} } });
    const ends = ["10.200.1.2", "10.200.1.255"];
    const frames = [0xa00a, 20, undefined].map((tag) =>
      frame("ff:ff:ff:ff:ff:ff", ip(...ends, 17, udp(...ends, tag ?? 1, 9, Array(1472).fill(1))), tag),
    );
    const open = `s = socket.socket(socket.AF_PACKET, socket.SOCK_RAW); s.bind(("eth0", 3)); s.settimeout(10)`;
    const [, tags] = await exchange(
      linux,
      `${open}\nfor f in ${JSON.stringify(frames.map((each) => each.toString("hex")))}: s.send(bytes.fromhex(f))`,
      // Option 8 of level 263 is PACKET_AUXDATA, which has the tag at its byte 16.
      `${open}; s.setsockopt(263, 8, 1); print(); tags = []
while len(tags) < 3:
  data, [(_, _, facts)], _, _ = s.recvmsg(2000, 100)
  if len(data) == 1514: tags.append(int.from_bytes(facts[16:18], "little"))
print(tags)`,
    );
    return { tags: JSON.parse(tags), taken, warnings };
  },

  /** What Linux itself answers to odd IPv6 packets. */
  async linuxAnswers() {
    const simulator = new pl.Simulator();
    const node = new pl.Node(simulator);
    const mac = "02:00:00:00:00:07";
    const device = new TapFdNetDeviceHelper({
      deviceName: "link0",
      tapIpv6: "fd00:200::1/64",
      tapMacAddress: mac,
    }).install(node);
    here(`ip neighbour add fd00:200::2 lladdr ${device.address} dev link0`);
    writeFileSync("/proc/sys/net/ipv6/icmp/ratelimit", "0");
    const heard = [];
    device.macRx.connect((each) => heard.push(Buffer.from(each.toBytes())));
    simulator.runAsync({ until: "100s", realtime: { onLag() {} } });
    const answers = [];
    for (const [, packets] of oddIpv6Packets("fd00:200::2", "fd00:200::1")) {
      // The answer to a last, plain datagram shows that no other is still to come.
      const last = datagram("fd00:200::2", "fd00:200::1", 4321, 9);
      const isLast = (bytes) => bytes.subarray(62).equals(Buffer.from(last));
      for (const packet of [...packets, last])
        simulator.inject(() =>
          device.send(new pl.Packet(simulator, Uint8Array.from(packet)), pl.MacAddress.parse(mac), 0x86dd),
        );
      await until(() => heard.some(isLast));
      answers.push(
        heard
          .splice(0)
          .filter((bytes) => !isLast(bytes))
          .map(errorIn)
          .find(Boolean) ?? null,
      );
    }
    return answers;
  },
};

isolate();
const [name, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await EXPERIMENTS[name](...args)));
process.exit(0);
