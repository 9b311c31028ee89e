import { beforeEach, expect, test } from "vitest";
import { runExample } from "../../../examples/test/run-example.js";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { sandbox } from "../../cli/test/command.js";
import { requireNamespaces } from "./requirements.js";

const experiment = async (...args) =>
  JSON.parse(await runExample("../packages/fd-net-device/test/experiments", ...args));

beforeEach(requireNamespaces);

test.each(["tap", "tap-pi", "emu"])(
  "through %s, Linux and a node ping each other in IPv4 and IPv6, fragmented too",
  async (via) => {
    expect(await experiment("ping", via)).toEqual({
      fromLinux: Array(6).fill(2),
      toLinux: Array(6).fill(2),
      warnings: [],
    });
  },
);

test.each([0, 0.02])(
  "our TCP and Linux's move 20 MB each way with equal SHA-256, at a loss of %f",
  async (loss) => {
    const lossy = loss > 0 ? { hasLoss: true } : {};
    const { error, equal, flows } = await experiment("transfer", String(loss));
    expect([error, equal]).toEqual([undefined, [true, true]]);
    expect(flows).toMatchObject([
      { from: null, to: "server", ...lossy },
      { from: "server", to: null, ...lossy },
    ]);
  },
);

test("curl fetches a page from a simulated server", async () =>
  expect(await experiment("curl")).toBe("You asked for /page"));

test.each([
  ["tap", { address: "02:00:00:00:00:07", mtu: 1400 }],
  ["emu", { promiscuity: 1, afterwards: 1, mtu: 1500 }],
])("%s sets its interface up, and outlives its deletion with a message", async (via, expected) => {
  const warnings = ["sim/0: the link is down, since its interface was deleted"];
  expect(await experiment("lifecycle", via)).toMatchObject({
    ...expected,
    ownFrames: 0,
    warnings,
    isRunning: true,
  });
});

test("bad checksums are counted, and offloads are not blamed for them", async () => {
  expect(await experiment("badChecksums")).toEqual({ badChecksums: 3, warnings: [] });
});

test("the command waits without burning a core, and Ctrl-C leaves whole files and no TAP", async () => {
  expect(await experiment("interrupt", sandbox().cwd)).toEqual({
    status: 1,
    partial: true,
    answered: 1,
    isIdle: true,
    captures: ["a-0.pcap"],
    isTapLeft: false,
  });
});

test("the creator serves an unprivileged member of its group, and nobody else", async (context) => {
  requireSystem(
    context,
    process.getuid() === 0 && succeeds("sh", ["-c", "command -v setcap && command -v setpriv"]),
    "needs root, and setcap from libcap2-bin",
  );
  const advice = expect.stringMatching(/sudo sh '.*grant.sh' GROUP\n.*unshare -Urn/);
  const { stranger, ...others } = await experiment("privilege");
  expect(others).toEqual({ before: advice, unshared: "0 tap0", member: "60001 tap0" });
  expect([stranger, stranger]).toEqual([advice, expect.stringContaining("is for one group")]);
});
