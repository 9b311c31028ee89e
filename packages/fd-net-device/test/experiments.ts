// Experiments with real Linux, each in a network of its own: experiments.ts NAME [ARGUMENT...]. They print JSON.
import { execFile, spawn, spawnSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import * as pl from "packetloom";
import { EmuFdNetDeviceHelper, openSimulation, TapFdNetDeviceHelper } from "packetloom/node";
import { here, isolate, LinuxHost } from "../../../examples/emulation/support/linux-hosts.js";
import { PACKETLOOM } from "../../../tools/system-tools.js";

const [OURS, THEIRS] = [1, 2].map((host) => [`10.200.1.${host}`, `fd00:200::${host}`]);
const withLength = (address) => `${address}/${address.includes(":") ? 64 : 24}`;
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const warnings = [];

async function until(isDone) {
  for (let tries = 0; tries < 3000 && !isDone(); tries++) await sleep(20);
}

/** A running dual-stack node, joined to Linux in the given way. */
async function joined(via, options) {
  const simulator = new pl.Simulator();
  const node = new pl.Node(simulator, "sim");
  new pl.InternetStackHelper({ ip: "dual" }).install(node);
  const all = { onWarning: (message) => warnings.push(message), ...options };
  const [tapIpv4, tapIpv6] = THEIRS.map(withLength);
  const own = { run: async (command) => (await promisify(execFile)("env", command.split(" "))).stdout };
  const linux = via === "emu" ? await LinuxHost.onCable("link0", tapIpv4, tapIpv6) : own;
  const helper =
    via === "emu"
      ? new EmuFdNetDeviceHelper({ ...all, deviceName: "link0" })
      : new TapFdNetDeviceHelper({
          ...all,
          deviceName: "link0",
          modePi: via === "tap-pi",
          tapIpv4,
          tapIpv6,
          tapMacAddress: "02:00:00:00:00:07",
        });
  const device = helper.install(node);
  for (const address of OURS)
    pl.IpLayer.of(node, pl.toIpAddress(address).version).addInterface(device, withLength(address));
  simulator.runAsync({ until: "100s", realtime: { onLag() {} } });
  return { simulator, node, device, linux };
}

/** A running scenario in which `server` is behind a link from `edge`, which has a TAP to Linux. */
async function behindLink(loss) {
  const link = {
    between: ["server", "edge"],
    rate: "200Mbps",
    delay: "500us",
    queue: "500p",
    loss: ["edge", "server"].map((at) => ({ at, model: "rate", unit: "packet", rate: loss })),
  };
  const hosts = [
    { node: "edge", via: "tap", address: withLength(OURS[0]), hostAddress: withLength(THEIRS[0]) },
  ];
  const simulation = await openSimulation(
    pl.resolveScenario({ stop: "110s", realtime: true, nodes: ["server", "edge"], links: [link], hosts }),
    { onWarning() {} },
  );
  here(`ip route add 10.0.1.0/24 via ${OURS[0]}`);
  simulation.runAsync();
  return simulation;
}

const EXPERIMENTS = {
  async ping(via) {
    const { simulator, node, linux } = await joined(via);
    const kinds = [0, 1].flatMap((version) => [56, 1472, 5000].map((size) => ({ version, size })));
    // Linux sends no solicitation until it has a link-local address.
    for (let tries = 0; tries < 100 && (await linux.run("ip -6 address show tentative")); tries++)
      await sleep(50);
    const outputs = await Promise.all(
      kinds.map(({ version, size }) => linux.run(`ping -c 2 -i 0.2 -W 10 -s ${size} ${OURS[version]}`)),
    );
    const pings = [];
    simulator.inject(() =>
      pings.push(
        ...kinds.map(
          ({ version, size }) =>
            new pl.Ping(node, { address: THEIRS[version], size, interval: "50ms", count: 2 }),
        ),
      ),
    );
    await until(() => pings.length > 0 && pings.every(({ stats }) => stats.received === 2));
    return {
      fromLinux: outputs.map((output) => Number(/(\d+) received/.exec(output)[1])),
      toLinux: pings.map(({ stats }) => stats.received),
      warnings,
    };
  },

  async transfer(loss) {
    const simulation = await behindLink(Number(loss));
    const data = { toLinux: randomBytes(20e6), fromLinux: randomBytes(20e6) };
    const hashes = { toLinux: createHash("sha256"), fromLinux: createHash("sha256") };
    const closed = new Promise((onClose) => {
      const onConnection = (socket) => {
        let sent = 0;
        const onWritable = () => {
          sent += socket.write(data.toLinux.subarray(sent));
          if (sent === data.toLinux.length) socket.close();
        };
        Object.assign(socket, {
          onClose,
          onWritable,
          onData: (bytes) => hashes.fromLinux.update(bytes),
        }).onWritable();
      };
      new pl.TcpListener(simulation.node("server"), { localPort: 80, minRto: "200ms", onConnection });
    });
    const client = (await import("node:net")).connect({ host: "10.0.1.1", port: 80, allowHalfOpen: true });
    client.on("data", (bytes) => hashes.toLinux.update(bytes)).end(data.fromLinux);
    const [error] = await Promise.all([closed, once(client, "close")]);
    const isEqual = (way) =>
      hashes[way].digest("hex") === createHash("sha256").update(data[way]).digest("hex");
    const flows = simulation
      .getResult()
      .flows.map(({ from, to, lostPackets }) => ({ from, to, hasLoss: lostPackets > 200 }));
    return { error, equal: ["toLinux", "fromLinux"].map(isEqual), flows };
  },

  async curl() {
    const simulation = await behindLink(0);
    const onConnection = (socket) => {
      socket.onData = (request) => {
        socket.write(
          Buffer.from(
            `HTTP/1.0 200 OK\r\n\r\nYou asked for ${Buffer.from(request).toString().split(" ")[1]}`,
          ),
        );
        socket.close();
      };
    };
    new pl.TcpListener(simulation.node("server"), { localPort: 80, onConnection });
    return (
      await promisify(execFile)("curl", ["-q", "--noproxy", "*", "-sS", "-m", "30", "http://10.0.1.1/page"])
    ).stdout;
  },

  async lifecycle(via) {
    const { device, simulator, node } = await joined(via, via === "tap" ? { mtu: 1400 } : {});
    const [{ address, promiscuity }] = JSON.parse(here("ip -j -d link show link0"));
    let ownFrames = 0;
    device.macPromiscRx.connect(
      ({ outerHeader }) => outerHeader.source.equals(device.address) && ownFrames++,
    );
    const ping = new pl.Ping(node, { address: THEIRS[0], count: 1 });
    await until(() => ping.stats.received === 1);
    const second = via === "emu" && new EmuFdNetDeviceHelper({ deviceName: "link0" }).install(node);
    if (second) second.close();
    const afterwards = JSON.parse(here("ip -j -d link show link0"))[0].promiscuity;
    here("ip link delete link0");
    await until(() => !device.isLinkUp);
    return {
      address,
      promiscuity,
      afterwards,
      mtu: device.mtu,
      ownFrames,
      warnings,
      isRunning: simulator.isRunning,
    };
  },

  async badChecksums() {
    const { device, linux } = await joined("emu");
    const program = `import socket\nfor n in range(3): socket.socket(type=socket.SOCK_RAW, proto=17).sendto(bytes([0, 9, 0, 9, 0, 8, 1, 1]), ("${OURS[0]}", 0))`;
    await linux.run(["python3", "-c", program]);
    await until(() => device.badChecksums >= 3);
    return { badChecksums: device.badChecksums, warnings };
  },

  async interrupt(folder) {
    const hosts = [
      {
        node: "a",
        via: "tap",
        device: "link0",
        address: withLength(OURS[0]),
        hostAddress: withLength(THEIRS[0]),
      },
    ];
    const flows = [{ type: "ping", from: "a", to: THEIRS[0], count: 1 }];
    writeFileSync(
      `${folder}/s.json`,
      JSON.stringify({ stop: "1h", realtime: true, nodes: ["a"], hosts, flows }),
    );
    const child = spawn(
      process.execPath,
      [PACKETLOOM, "run", "s.json", "--json", "o.json", "--pcap", "pcap"],
      { cwd: folder, stdio: "ignore" },
    );
    await until(() => here("ip neighbour").includes(OURS[0]));
    const busyTicks = () =>
      readFileSync(`/proc/${child.pid}/stat`, "utf8")
        .split(" ")
        .slice(13, 15)
        .reduce((a, b) => Number(a) + Number(b));
    await sleep(500);
    const before = busyTicks();
    await sleep(2000);
    const busyShare = (busyTicks() - before) / 200;
    child.kill("SIGINT");
    const [status] = await once(child, "exit");
    const { partial, pings } = JSON.parse(readFileSync(`${folder}/o.json`, "utf8"));
    return {
      status,
      partial,
      answered: pings[0].received,
      isIdle: busyShare < 0.3,
      captures: readdirSync(`${folder}/pcap`),
      isTapLeft: here("ip link").includes("link0"),
    };
  },

  /** The mounts are this experiment's own, so the machine's /dev/net/tun and /usr/local stay as they are. */
  privilege() {
    const cover = (folder) => here(`mount -t tmpfs -o mode=755 none ${folder}`);
    cover("/mnt");
    cpSync(process.execPath, "/mnt/node");
    const isNeeded = (path) => !/\.git$|\.turbo$|\.pnpm\/(?!seedrandom)/.test(path);
    cpSync(fileURLToPath(new URL("../../..", import.meta.url)), "/mnt/project", {
      recursive: true,
      verbatimSymlinks: true,
      filter: isNeeded,
    });
    cover("/dev/net");
    cover("/usr/local");
    here("mknod -m 666 /dev/net/tun c 10 200");
    here("chmod -R a+rX /mnt");
    const program = `import { Simulator } from "@packetloom/core"; import { Node } from "@packetloom/network"; import { TapFdNetDeviceHelper } from "@packetloom/fd-net-device";
      try { console.log(process.getuid(), new TapFdNetDeviceHelper({ tapIpv4: "10.200.1.2/24" }).install(new Node(new Simulator())).interfaceName); } catch (error) { console.log(error.message); }`;
    const attempt = (group, ...wrapper) => {
      const user = ["--reuid=60001", `--regid=${group}`, "--clear-groups"];
      const { stdout, stderr } = spawnSync(
        "setpriv",
        [...user, ...wrapper, "/mnt/node", "--input-type=module", "-e", program],
        { cwd: "/mnt/project/packages/fd-net-device", env: { PATH: process.env.PATH }, encoding: "utf8" },
      );
      return (stdout + stderr).trim();
    };
    const before = attempt(60001);
    const unshared = attempt(60001, "unshare", "-Urn");
    here(["sh", /sudo sh '(.*)' GROUP/.exec(before)[1], "60001"]);
    return { before, unshared, member: attempt(60001), stranger: attempt(60002) };
  },
};

isolate();
const [name, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await EXPERIMENTS[name](...args)));
process.exit(0);
