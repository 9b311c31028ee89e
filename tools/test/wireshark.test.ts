import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";
import { requireSystem, succeeds } from "../system-tools.js";

const link = (between, more) => ({ between, rate: "10Mbps", delay: "100us", ...more });
const flowsOver = (ip) =>
  [
    { type: "tcp", bytes: 60_000, dontFragment: true },
    { type: "tcp", bytes: 20_001, congestion: "dctcp", from: "b", to: "a" },
    { type: "echo", size: 33, interval: "1s", count: 2 },
    { type: "udp", size: 4000, interval: "1s", count: 3 },
    { type: "udp", size: 10, interval: "1s", count: 1, ttl: 1 },
    { type: "udp", size: 10, interval: "1s", count: 1, from: "far", to: "island" },
    { type: "ping", size: 2000, count: 2 },
    { type: "ping", count: 1, to: "far" },
    { type: "broadcast", to: ["r"], size: 1, interval: "1s", count: 1 },
    { type: "multicast", to: ["r"], size: 1, interval: "1s", count: 1 },
  ].map((flow) => ({ from: "a", to: "b", ip, ...flow }));

const SCENARIO = {
  stop: "100s",
  ip: "dual",
  nodes: ["a", "r", "s", "b", "far", "island", "shore"],
  links: [
    link(["a", "r"], { type: "csma" }),
    link(["r", "s"], { mtu: 1300, loss: [{ at: "s", model: "receive-list", packets: [30, 50, 70] }] }),
    link(["s", "b"], { type: "csma", encapsulation: "llc" }),
    link(["far", "s"]),
    link(["island", "shore"]),
    { type: "tunnel", between: ["r", "s"], port: 6000 },
  ],
  routes: [{ at: "r", to: "far", via: "s" }],
  flows: [...flowsOver(4), ...flowsOver(6)].map((flow, at) =>
    flow.type === "ping" ? flow : { ...flow, port: 20_000 + at },
  ),
};

const CHECKS = ["ip.check_checksum", "udp.check_checksum", "tcp.check_checksum", "eth.check_fcs"].flatMap(
  (name) => ["-o", `${name}:TRUE`],
);
const BAD = [
  "ip.checksum",
  "udp.checksum",
  "tcp.checksum",
  "icmp.checksum",
  "icmpv6.checksum",
  "eth.fcs",
].map((field) => `${field}.status == 0`);
const FAULTY = ["_ws.malformed", "_ws.expert.severity >= error", ...BAD].join(" || ");
const tshark = (file, ...args) =>
  execFileSync("tshark", ["-n", "-r", file, ...CHECKS, ...args], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });

test("Wireshark finds no malformed frame and no bad checksum in captures of every protocol", (context) => {
  requireSystem(context, succeeds("tshark", ["--version"]), "needs tshark: apt-get install tshark");
  const { run, list, cwd } = sandbox({ "s.json": JSON.stringify(SCENARIO) });
  expect(run("run", "s.json", "--pcap", "captures").status).toBe(0);
  expect(list("captures").length).toBe(12);
  const files = ["a-0", "r-1", "b-0", "far-0", "r-2"].map((name) => join(cwd, "captures", `${name}.pcap`));
  expect(files.map((file) => tshark(file, "-Y", FAULTY)).join("")).toBe("");

  const wanted =
    "arp.opcode llc.type ppp.protocol ip.fragment.count ipv6.fragment.count tcp.options.sack_le tcp.options.timestamp.tsval tcp.options.wscale.shift".split(
      " ",
    );
  const valued = ["icmp.type", "icmpv6.type", "tcp.checksum.status", "udp.checksum.status", "eth.fcs.status"];
  const fields = [...wanted, ...valued];
  const rows = files.flatMap((file) =>
    tshark(file, "-T", "fields", "-E", "occurrence=f", ...fields.flatMap((field) => ["-e", field])).split(
      "\n",
    ),
  );
  const seen = rows.flatMap((row) =>
    row.split("\t").flatMap((value, at) => (value ? [fields[at], `${fields[at]}=${value}`] : [])),
  );
  const types = [
    ...[0, 3, 8, 11].map((type) => `icmp.type=${type}`),
    ...[1, 2, 3, 128, 129, 135, 136].map((type) => `icmpv6.type=${type}`),
  ];
  expect(
    [...wanted, ...types, ...valued.slice(2).map((field) => `${field}=1`)].filter(
      (field) => !seen.includes(field),
    ),
  ).toEqual([]);

  // The filter does fail a damaged capture.
  const damaged = readFileSync(files[1]);
  damaged[damaged.length - 1] ^= 1;
  writeFileSync(files[1], damaged);
  expect(tshark(files[1], "-Y", FAULTY)).not.toBe("");
});

test.for([
  ["802.11a", { rate: "54Mbps", rtsThreshold: 500 }, "olsr", "wlan.fc.type_subtype == 0x1b"],
  ["802.11b", { accessPoint: "b" }, "aodv", 'wlan.ssid == "packetloom" && wlan.fixed.beacon == 100'],
  ["802.11g", { rateControl: "minstrel" }, "aodv", "aodv.type == 1"],
  [
    "802.11n",
    { mcs: 7, streams: 2, channelWidth: "40MHz", accessPoint: "b" },
    "olsr",
    "wlan_radio.data_rate == 270 && wlan.qos.tid == 5",
  ],
  ["802.11ac", { mcs: 5, channelWidth: "80MHz" }, "olsr", "wlan_radio.data_rate == 234 && radiotap.ampdu"],
  ["802.11ax", { mcs: 3 }, "aodv", "radiotap.he.data_3.data_mcs == 3"],
])(
  "Wireshark decodes %s down to TCP and the routing protocol",
  ([standard, options, protocol, trait], context) => {
    requireSystem(context, succeeds("tshark", ["--version"]), "needs tshark: apt-get install tshark");
    const scenario = {
      stop: "21s",
      nodes: ["a", "b", "c", "d"],
      positions: { a: [0, 0], b: [10, 0], c: [20, 0] },
      links: [{ type: "wifi", between: ["a", "b", "c"], standard, ...options }, link(["c", "d"])],
      routing: [{ type: protocol }],
      flows: [{ type: "tcp", from: "a", to: "d", bytes: 50_000, start: "20s", port: 20_000, dscp: 40 }],
    };
    const { run, cwd } = sandbox({ "s.json": JSON.stringify(scenario) });
    expect(run("run", "s.json", "--pcap", ".").status).toBe(0);
    const matches = (filter) =>
      tshark(join(cwd, "a-0.pcap"), "-o", "wlan.check_checksum:TRUE", "-Y", filter) !== "";
    const faulty = `${FAULTY} || !(wlan.fcs.status == 1)`;
    expect([faulty, "tcp.len > 0 && tcp.checksum.status == 1", protocol, trait].map(matches)).toEqual([
      false,
      true,
      true,
      true,
    ]);
  },
);
