import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Simulator } from "@packetloom/core";
import { BinaryErrorModel, createNodes, SimpleNetDeviceHelper } from "@packetloom/network";
import { AsciiTraceHelper, PcapHelper } from "@packetloom/network/node";
import { beforeEach, expect, test } from "vitest";
import { link } from "./link.js";

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "packetloom-"));
  return () => rmSync(folder, { recursive: true });
});

test.each([
  ["point-to-point", 9, "88b5abcd"],
  ["simple", 1, "00000000000200000000000188b5abcd"],
  ["virtual", 1, "00000000000200000000000188b5abcd"],
])("a capture of a %s device has nanosecond stamps and the frame's bytes", (kind, linkType, hex) => {
  const { simulator, sender, send } = link(kind);
  const helper = new PcapHelper(folder);
  helper.enable(sender);
  simulator.schedule("100.000000001s", () => send(Uint8Array.of(0xab, 0xcd)));
  simulator.run();
  helper.close();
  const file = readFileSync(join(folder, "a-0.pcap"));
  expect([0, 20, 24, 28, 32, 36].map((at) => file.readUint32LE(at))).toEqual([
    0xa1b23c4d,
    linkType,
    100,
    1,
    hex.length / 2,
    hex.length / 2,
  ]);
  expect(file.toString("hex", 40)).toBe(hex);
});

test("a capture is streamed, and gets its name only when whole", () => {
  const { simulator, sender, send } = link("point-to-point", { queue: "10000p" });
  const helper = new PcapHelper(folder);
  helper.enable(sender);
  for (let count = 0; count < 10_000; count++) send(998);
  simulator.run();
  const [draft] = readdirSync(folder);
  expect(draft).not.toMatch(/\.pcap$/);
  expect(statSync(join(folder, draft)).size).toBeGreaterThan(5e6);
  helper.close();
  expect([readdirSync(folder), statSync(join(folder, "a-0.pcap")).size]).toEqual([
    ["a-0.pcap"],
    24 + 10_000 * 1016,
  ]);
});

test("a node's name cannot lead a capture out of its folder, or onto another", () => {
  const helper = new PcapHelper(join(folder, "new"));
  helper.enable(new SimpleNetDeviceHelper().install(createNodes(new Simulator(), ["../x", "a b", "A/b"])));
  helper.close();
  expect(readdirSync(join(folder, "new")).sort()).toEqual(["A_b~2-0.pcap", "_._x-0.pcap", "a_b-0.pcap"]);
});

test("an ASCII trace has a line for each event", () => {
  const { simulator, sender, receiver, send } = link("point-to-point", { delay: "5ms" });
  receiver.receiveErrorModel = new BinaryErrorModel();
  const helper = new AsciiTraceHelper(join(folder, "out.tr"));
  helper.enable([sender, receiver]);
  send(998);
  send(998);
  simulator.run();
  helper.close();
  expect(
    readFileSync(join(folder, "out.tr"), "utf8").replaceAll(", 1000 bytes | PPP 0x88b5", "").split("\n"),
  ).toEqual([
    "+ 0.000000000 a/0 uid 0",
    "- 0.000000000 a/0 uid 0",
    "+ 0.000000000 a/0 uid 1",
    "- 0.001000000 a/0 uid 1",
    "r 0.006000000 b/0 uid 0",
    "d 0.007000000 b/0 uid 1 (error-model)",
    "",
  ]);
});
