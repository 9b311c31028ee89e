import { Simulator, seconds } from "@packetloom/core";
import { Node } from "@packetloom/network";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseNs2Movements, WaypointMobility } from "../src/index.js";

const START = "$node_(0) set X_ 0.0\n$node_(0) set Y_ 0.0\n$node_(0) set Z_ 1.5\n";
const at = (time, command) => `$ns_ at ${time} "$node_(0) ${command}"\n`;

function placesAt(text, times) {
  const model = new WaypointMobility(new Node(new Simulator()), parseNs2Movements(text).get(0));
  return times.map((time) => Object.values(model.positionAt(seconds(time))));
}

test("setdest moves at its speed and stops at its goal", () => {
  expect(placesAt(START + at(2, "setdest 30 40 5"), [1, 7, 20])).toEqual([
    [0, 0, 1.5],
    [15, 20, 1.5],
    [30, 40, 1.5],
  ]);
});

test("a new command takes over from where the node has come to, in order of time", () => {
  const text =
    START +
    at(7, "setdest 0 0 0") +
    at(0, "setdest 100 0 10") +
    at(5, "setdest 50 100 10") +
    at(9, "set X_ 3");
  expect(placesAt(text, [5, 8, 10])).toEqual([
    [50, 0, 1.5],
    [50, 20, 1.5],
    [3, 20, 1.5],
  ]);
});

test("nodes come in order of number, whatever lies between their lines", () => {
  const text = `# a comment\nset god_ [God instance]\n${START.replaceAll("(0)", "(12)")}$god_ set-dist 0 1 2\n${START}$ns_ at 1 "$god_ set-dist 0 1 1"`;
  expect([...parseNs2Movements(text).keys()]).toEqual([0, 12]);
});

test("a file reads the same however it was saved", () => {
  const text = START + at("2.0E0", "setdest 30 40 5");
  const windows = `\ufeff${text.replaceAll("\n", " \r\n")}`;
  const saved = [
    windows,
    Buffer.from(windows),
    Buffer.from(windows, "utf16le"),
    Buffer.from(windows, "utf16le").swap16(),
    text.replaceAll("\n", "\r").replaceAll(" ", "\t"),
  ];
  for (const content of saved) expect(parseNs2Movements(content)).toEqual(parseNs2Movements(text));
});

test.each([
  ["", "m.tcl:1: the file places no node"],
  [`${START}hello`, "m.tcl:4: this is no movement"],
  [START + at(1, "setdest 1,5 2 3"), 'm.tcl:4: x must be a number such as 12.5, not "1,5"'],
  [START + at(1, "setdest 1 2"), "m.tcl:4: the speed is missing"],
  [START + at(1, "setdest 1 2 -3"), "m.tcl:4: the speed must be from 0"],
  [START + at(-1, "setdest 1 2 3"), "m.tcl:4: the time must be from 0"],
  [`\n${at(1, "setdest 1 2 3")}`, "m.tcl:2: node 0 has no starting position"],
  ["$node_(99999999) set X_ 1", "m.tcl:1: a node's number must be from 0 to 999999"],
  ["x".repeat(5e6), "m.tcl:1: a line may have 1000 characters at most"],
])("refusal %# names the place and the cause", (text, message) => {
  expect(() => parseNs2Movements(text, "m.tcl")).toThrow(message);
});

test("any sound commands give a path that is never faster than the fastest of them", () => {
  const command = fc.tuple(fc.nat(20), fc.nat(100), fc.nat(100), fc.nat(30));
  fc.assert(
    fc.property(fc.array(command), (commands) => {
      const text = START + commands.map(([time, ...rest]) => at(time, `setdest ${rest.join(" ")}`)).join("");
      const { maxSpeed } = new WaypointMobility(new Node(new Simulator()), parseNs2Movements(text).get(0));
      expect(maxSpeed).toBeLessThanOrEqual(1.0001 * Math.max(0, ...commands.map((each) => each[3])));
    }),
  );
});
