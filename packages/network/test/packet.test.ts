import { Simulator } from "@packetloom/core";
import { MacAddress, Packet, TagKey } from "@packetloom/network";
import fc from "fast-check";
import { expect, test } from "vitest";

class Label {
  constructor(size) {
    this.size = size;
  }
}
class Shim extends Label {}

test("uids count from 0 in each simulator, and a copy keeps its own", () => {
  const [one, other] = [new Simulator(), new Simulator()];
  const packets = [new Packet(one), new Packet(other), new Packet(one)];
  expect([...packets, packets[2].copy(), new Packet(one)].map(({ uid }) => uid)).toEqual([0, 0, 1, 1, 2]);
});

test("a payload is real bytes or only a length", () => {
  const simulator = new Simulator();
  expect(new Packet(simulator, 1000)).toMatchObject({ size: 1000, payloadSize: 1000, payload: undefined });
  expect(new Packet(simulator, Uint8Array.of(1, 2)).copy()).toMatchObject({
    size: 2,
    payload: Uint8Array.of(1, 2),
  });
  expect(() => new Packet(simulator, -1)).toThrow("whole number");
  expect(() => new Packet(simulator, "text")).toThrow("Uint8Array");
});

test("headers are found by class, and only the outermost can be removed", () => {
  const packet = new Packet(new Simulator(), 10);
  const [shim, label] = [new Shim(4), new Label(8)];
  packet.addHeader(shim);
  expect(packet.peekHeader(Label)).toBe(shim);
  packet.addHeader(label);
  expect([packet.peekHeader(Shim), packet.removeHeader(Shim), packet.findHeader(Shim), packet.size]).toEqual([
    undefined,
    undefined,
    shim,
    22,
  ]);
});

test("packets and their copies behave as separate stacks of headers and maps of tags", () => {
  const keys = [0, 1, 2].map(() => new TagKey("same name"));
  const step = fc.tuple(
    fc.constantFrom("add", "add", "remove", "set", "unset", "copy"),
    fc.nat(),
    fc.nat(40),
  );
  fc.assert(
    fc.property(fc.array(step, { size: "medium" }), (steps) => {
      const all = [{ packet: new Packet(new Simulator(), 100), headers: [], tags: [] }];
      for (const [action, which, value] of steps) {
        const { packet, headers, tags } = all[which % all.length];
        if (action === "add") packet.addHeader(headers[headers.push(new Label(value)) - 1]);
        if (action === "remove") expect(packet.removeHeader(Label)).toBe(headers.pop());
        if (action === "set") packet.setTag(keys[value % 3], value);
        if (action === "unset") packet.removeTag(keys[value % 3]);
        if (action.endsWith("set")) tags[value % 3] = action === "set" ? value : undefined;
        if (action === "copy" && all.length < 3)
          all.push({ packet: packet.copy(), headers: [...headers], tags: [...tags] });
      }
      for (const { packet, headers, tags } of all) {
        expect(packet.headers).toEqual(headers.toReversed());
        expect(packet.size).toBe(headers.reduce((sum, { size }) => sum + size, 100));
        expect(keys.map((key) => packet.getTag(key))).toEqual(keys.map((_, at) => tags[at]));
      }
    }),
  );
});

test("MAC addresses", () => {
  expect(String(MacAddress.allocate(new Simulator()))).toBe("00:00:00:00:00:01");
  expect(["01:00:5E:00:00:fb", "02-00-00-00-00-01"].map((text) => MacAddress.parse(text).isGroup)).toEqual([
    true,
    false,
  ]);
  expect(MacAddress.parse("ff:ff:ff:ff:ff:ff").isBroadcast).toBe(true);
  expect(() => MacAddress.parse("1:2:3")).toThrow("not a MAC address");
});
