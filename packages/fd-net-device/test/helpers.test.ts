import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Simulator } from "@packetloom/core";
import { PlanetLabFdNetDeviceHelper, socketPair } from "@packetloom/fd-net-device";
import { Node } from "@packetloom/network";
import { expect, onTestFinished, test } from "vitest";
import { BUILT, requireLinux, requireNamespaces } from "./requirements.js";

test.for([
  [[], "usage"],
  [["raw"], "usage"],
  [["raw", "eth0", "--pi"], "usage"],
  [["raw", ""], "an interface's name"],
  [["tap", "a".repeat(16)], "an interface's name"],
  [["tap", "tap%d"], "an interface's name"],
  [["tap", "../x"], "an interface's name"],
  [["tap", "t", "--mtu"], "no value"],
  [["tap", "t", "--mtu", "4294968796"], "MTU is from"],
  [["tap", "t", "--mac", "02:00:00:00:00:0g"], "six bytes"],
  [["tap", "t", "--mac", "01:00:00:00:00:01"], "a group's"],
  [["tap", "t", "--ipv4", "10.200.1.2"], "IPv4 address is written"],
  [["tap", "t", "--ipv4", "10.200.1.2/33"], "IPv4 address is written"],
  [["tap", "t", "--ipv6", `${"f".repeat(500)}/64`], "IPv6 address is written"],
  [["tap", "t", "--run", "x"], "unknown option"],
  [["raw", "lo"], "not an Ethernet interface"],
])("the creator refuses %j", ([args, message], context) => {
  requireNamespaces(context);
  const ends = socketPair();
  const { status, stderr } = spawnSync("unshare", ["-rn", join(BUILT, "creator"), ...args], {
    stdio: ["ignore", "ignore", "pipe", ends[0]],
    encoding: "utf8",
  });
  for (const end of ends) closeSync(end);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("the creator opens nothing without a socket to pass it over", (context) => {
  requireNamespaces(context);
  expect(
    spawnSync("unshare", ["-rn", join(BUILT, "creator"), "tap", "t"], { encoding: "utf8" }).stderr,
  ).toContain("descriptor 3");
});

test("a vsys that is absent or silent is an error that names it", async (context) => {
  requireLinux(context);
  const vsysFolder = mkdtempSync(join(tmpdir(), "vsys-"));
  onTestFinished(() => rmSync(vsysFolder, { recursive: true }));
  const install = () =>
    new PlanetLabFdNetDeviceHelper({ tapIpv4: "10.200.1.2/24", vsysFolder, timeout: "50ms" }).install(
      new Node(new Simulator()),
    );
  expect(install).toThrow(`cannot connect to vsys at ${vsysFolder}/fd_tuntap.control: no such file`);
  const silent = createServer((socket) => socket.destroy());
  await new Promise((resolve) => silent.listen(join(vsysFolder, "fd_tuntap.control"), resolve));
  onTestFinished(() => silent.close());
  expect(install).toThrow("within 50 ms");
});

test("off Linux it can be imported, and says why it cannot be used", () => {
  const program = `Object.defineProperty(process, "platform", { value: "darwin" });
    const { socketPair } = await import(${JSON.stringify(new URL("../dist/index.js", import.meta.url))});
    try { socketPair(); } catch (error) { console.log(error.message); }`;
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" }),
  ).toContain("Linux only, and this is darwin");
});
