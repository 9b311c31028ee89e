import { describe, expect, test } from "vitest";
import { requireLinux, requireNamespaces } from "../../packages/fd-net-device/test/requirements.js";
import { runExample } from "./run-example.js";

const repliesFrom = (output, address) =>
  [...output.matchAll(/^reply (\d) from (\S+) after/gm)]
    .filter((reply) => reply[2] === address)
    .map((reply) => reply[1])
    .join("");

describe("on a socket pair", () => {
  test.for(["dummy-network", "realtime-dummy-network"])("%s", async (name, context) => {
    requireLinux(context);
    const output = await runExample(`emulation/${name}`);
    expect([repliesFrom(output, "10.0.1.2"), output.includes("after 0 s")]).toEqual([
      "01234",
      name === "dummy-network",
    ]);
  });

  test("fd2fd-onoff", async (context) => {
    requireLinux(context);
    expect(await runExample("emulation/fd2fd-onoff")).toContain("received 50000000 bytes");
  });
});

describe("with Linux", () => {
  test.for([["fd-tap-ping"], ["fd-tap-ping", "--pi"], ["fd-emu-ping"], ["fd-planetlab-ping"]])(
    "%s %s",
    async ([name, ...args], context) => {
      requireNamespaces(context);
      expect(repliesFrom(await runExample(`emulation/${name}`, ...args), "10.200.1.2")).toBe("01234");
    },
  );

  test("fd-planetlab-ping passes on what vsys complains of", async (context) => {
    requireNamespaces(context);
    await expect(runExample("emulation/fd-planetlab-ping", "outside your vnet")).rejects.toThrow(
      "vsys did not bring tap7-0 up: outside your vnet",
    );
  });

  test("fd-emu-udp-echo", async (context) => {
    requireNamespaces(context);
    expect(await runExample("emulation/fd-emu-udp-echo")).toBe("hello came back from 10.200.1.2\n".repeat(3));
  });

  test("fd-emu-onoff", async (context) => {
    requireNamespaces(context);
    expect(
      Number(/acknowledged (\d+) bytes/.exec(await runExample("emulation/fd-emu-onoff"))[1]),
    ).toBeGreaterThan(100_000);
  });

  test("wan-between-hosts shows iperf3's flow from edge to edge, with its losses", async (context) => {
    requireNamespaces(context);
    const output = await runExample("emulation/wan-between-hosts");
    const rows = [
      ...output.matchAll(
        /10\.200\.1\.2 +10\.200\.2\.2 +tcp\/5201 +([\d,]+) +([\d,]+) +(\d+) +(\d+) .*? ([\d.]+) ms/g,
      ),
    ];
    const [sent, received, lost, inFlight, delay] = rows
      .at(-1)
      .slice(1)
      .map((text) => Number(text.replace(",", "")));
    expect([received + lost, inFlight]).toEqual([sent, 0]);
    expect(sent).toBeGreaterThan(200);
    expect(lost).toBeGreaterThan(0);
    expect(delay).toBeGreaterThanOrEqual(10);
    expect(output).toMatch(/east +error model/);
  });

  test("host-on-lan lets Linux find each simulated node by ARP", async (context) => {
    requireNamespaces(context);
    const output = await runExample("emulation/host-on-lan");
    expect(output.match(/3 received/g).length).toBe(2);
    expect(output).toMatch(/10\.200\.1\.2 dev tap0 lladdr 00:00:00:00:00:03/);
  });
});
