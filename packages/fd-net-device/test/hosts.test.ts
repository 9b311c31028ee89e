import { beforeEach, expect, test } from "vitest";
import { runExample } from "../../../examples/test/run-example.js";
import { oddIpv6Packets } from "./packets.js";
import { requireNamespaces } from "./requirements.js";

const experiment = async (...args) =>
  JSON.parse(await runExample("../packages/fd-net-device/test/host-experiments", ...args));

beforeEach(requireNamespaces);

test.each(["tap", "emu"])(
  "through %s, large segments are cut to the MTU, and joined again on their way out",
  async (via) => {
    expect(await experiment("offloads", via, "0")).toEqual({
      isEqual: true,
      longest: 1500,
      isCut: true,
      isJoined: true,
      hasBadChecksums: false,
    });
  },
);

test("a frame with a flipped bit is not joined to others, so Linux finds the damage", async () => {
  expect(await experiment("offloads", "tap", "1e-7")).toMatchObject({ isEqual: true, hasBadChecksums: true });
});

test.each(["tap", "emu"])(
  "through %s, UDP works with default offloads, in fragments and in segments",
  async (via) => {
    expect(await experiment("datagrams", via)).toEqual({ sizes: [33, 5000, 1200, 1200, 601], warnings: [] });
  },
);

test("each datagram of ten bursts arrives or is counted, with the cure", async () => {
  const { arrived, result, saved, table } = await experiment("bursts");
  const [{ readQueueDrops, kernelDrops }] = result.hosts;
  expect(Math.min(readQueueDrops, kernelDrops)).toBeGreaterThan(0);
  expect(arrived + readQueueDrops + kernelDrops).toBe(30_000);
  expect(saved).toEqual([result.hosts, result.hosts]);
  expect(table).toMatch(
    new RegExp(
      `≥0%.*n1/1 .* ${kernelDrops.toLocaleString("en")} +${readQueueDrops.toLocaleString("en")} `,
      "s",
    ),
  );
  for (const cure of ["raise rxQueueSize", "ip link set link1 txqueuelen"]) expect(table).toContain(cure);
});

test("two TAPs with addresses in one namespace get a warning that points to exec", async () => {
  const { warnings, codes } = await experiment("sharedNamespace");
  expect(warnings).toEqual([expect.stringContaining("packetloom exec")]);
  expect(codes).toContain("taps-share-namespace");
});

test("a bridge passes VLAN tags on, and IP takes only the frame that has none", async () => {
  expect(await experiment("vlans")).toEqual({ tags: [0xa00a, 20, 0], taken: [1], warnings: [] });
});

test("Linux answers odd IPv6 packets as our nodes do", async () => {
  expect(await experiment("linuxAnswers")).toEqual(
    oddIpv6Packets("::2", "::3").map(([, , answer]) => answer),
  );
});
