import { readFileSync } from "node:fs";
import {
  parseScenario,
  resolveScenario,
  SCENARIO_LIMITS,
  ScenarioError,
  scenarioJsonSchema,
} from "@packetloom/scenario";
import { useWireless } from "@packetloom/scenario/wireless";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";

const GOOD = `stop: 15s
nodes: [client, router, sérver]
links:
  - { between: [client, router], rate: 10Mbps, delay: 2ms }
  - between: [router, sérver]
    rate: 3Mbps
    delay: 5ms
    loss:
      - { at: sérver, model: rate, unit: packet, rate: 0.05 }
flows:
  - { type: udp, from: client, to: sérver, size: 1000, interval: 2ms }
  - { type: on-off, from: router, to: sérver, rate: 1Mbps, onTime: { distribution: exponential, mean: 1s } }
`;
const JSON_TEXT = JSON.stringify(parse(GOOD), null, 2);
const expected = parseScenario(GOOD).scenario;

function complaint(content, file = "wan.yaml") {
  try {
    parseScenario(content, file);
  } catch (error) {
    expect(error).toBeInstanceOf(ScenarioError);
    return error.message;
  }
  return "accepted";
}

test("fills in the defaults, and the result is itself a scenario", () => {
  expect(expected).toMatchObject({
    seed: 1,
    run: 1,
    rng: "seedrandom",
    links: [{ mtu: 1500, queue: "100p" }, {}],
    flows: [{ port: 5000, start: "0s" }, { port: 5001 }],
    monitor: { maxPerHopDelay: "10s" },
  });
  expect(resolveScenario(JSON.parse(JSON.stringify(expected)))).toEqual(expected);
});

test.each([
  ["delay: 5ms", "dealy: 5ms", '7:5: links[1].dealy: unknown key; did you mean "delay"?'],
  ["stop: 15s", "stop: 15s\ncolour: red", "2:1: colour: unknown key; the keys here are stop, seed,"],
  ["from: client", "from: clinet", '11:24: flows[0].from: unknown node "clinet"; did you mean "client"?'],
  ["delay: 5ms", "delay: 5", '7:12: links[1].delay: "5" has no unit; write 5ms or 5s'],
  ["3Mbps", "10mb", '6:11: links[1].rate: "10mb" is not a data rate; write 10Mbps or 10MB/s'],
  ["0.05", "1.5", "9:56: links[1].loss[0].rate: must be a number from 0 to 1, not 1.5"],
  ["0.05", ".nan", "9:56: links[1].loss[0].rate: must be a number from 0 to 1, not NaN"],
  ["unit: packet, ", "", "9:9: links[1].loss[0].unit: is missing; write packet, byte or bit"],
  ["model: rate", "model: rat", "9:30: links[1].loss[0].model: must be rate, burst,"],
  ["at: sérver", "at: client", '9:15: links[1].loss[0].at: "client" is not on this link'],
  ["interval: 2ms", "interval: 0s", '11:66: flows[0].interval: must be above zero, not "0s"'],
  [
    "[client, router, ",
    "[client, router, client, ",
    '2:25: nodes[2]: duplicate name: "client" is also nodes[0]',
  ],
  [
    "size: 1000",
    "size: 1000, port: 5001",
    '12:5: flows[1].port: port 5001 at "sérver" is already used by flows[0]',
  ],
  ["size: 1000", "size: 70000", "11:50: flows[0].size: must be a whole number from 0 to 65507, not 70000"],
  ["size: 1000", "size: 1, start: 2s, stop: 1s", "11:70: flows[0].stop: 1s is before the flow's start, 2s"],
  ["mean: 1s", "mean: 1", '12:103: flows[1].onTime.mean: "1" has no unit'],
  ["[client, router],", "[client, client],", '4:25: links[0].between[1]: "client" is on this link twice'],
  ["[client, router],", "[client],", "4:16: links[0].between: a point-to-point link joins two nodes, not 1"],
  ["stop: 15s", "stop: 2600h", '1:7: stop: "2600h" is past the limit'],
  ["stop: 15s\n", "", "1:1: stop: is missing"],
  ["stop: 15s", "stop: 15s\nstop: 1s", '2:1: the key "stop" appears twice'],
  ["stop: 15s", "stop: 15s\nrng: mrg32k3a\nseed: 0", "3:7: seed: with mrg32k3a, the seed must be"],
  ["[client, router, sérver]", "client", '2:8: nodes: must be a list, not "client"'],
  ["[client, router, ", '["a\\e[2J", router, ', "2:9: nodes[0]: must be a name"],
  ["    rate: 3Mbps", "\trate: 3Mbps", "6:1: this is not valid YAML"],
  ["stop: 15s", "stop:\u00a015s", "1:6: this is a no-break space"],
  ["flows:", "---\nflows:", "10:1: a second document"],
  ["stop: 15s", "stop: 15s\n__proto__: { seed: 3 }", "2:1: __proto__: unknown key"],
])("with %j as %j: %s", (from, to, message) => {
  expect(complaint(GOOD.replace(from, to)).slice(0, message.length + 9)).toBe(`wan.yaml:${message}`);
});

test("places problems in JSON too", () => {
  const json = '{"stop": "1s",\n "nodes": ["a", "a"]}';
  expect(complaint(json, "s.json")).toMatch(/^s.json:2:17: nodes\[1\]: duplicate/);
  expect(complaint(json.replace("nodes", "nodse"), "s.json")).toMatch(/^s.json:2:2: nodse: unknown key/);
  expect(complaint(json.replace("nodes", "stop"), "s.json")).toBe('s.json:2:2: the key "stop" appears twice');
  expect(complaint(json.slice(0, -2), "s.json")).toBe(
    "s.json:2:20: this is not valid JSON: the file ends too early",
  );
});

test.each(["", "# nothing\n", "[1]", "hello"])("%j is no scenario", (text) =>
  expect(complaint(text)).toMatch(/^wan.yaml:1:1: a scenario is a mapping/),
);

describe.each([
  ["YAML", GOOD],
  ["JSON", JSON_TEXT],
])("%s as people save it", (_, text) => {
  const utf16 = (content) => Buffer.from(content, "utf16le");
  test.each([
    ["a BOM", Buffer.from(`\ufeff${text}`)],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16LE", utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16 with no BOM", utf16(text)],
  ])("with %s", (_, bytes) => expect(parseScenario(bytes).scenario).toEqual(expected));

  test("in a legacy code page is refused at the place", () => {
    expect(complaint(Buffer.from(text, "latin1"))).toMatch(/^wan.yaml:[26]:\d+: this is not valid UTF-8/);
  });
});

test("anchors, merges and numbers as names work", () => {
  const links = Array.from({ length: 300 }, () => "  - { <<: *fast, between: [2, 1], delay: 2ms }");
  const text = [
    "stop: 1s",
    "nodes: [1, 2]",
    "links:",
    "  - &fast { between: [1, 2], rate: 1Gbps, delay: 1ms }",
    ...links,
  ].join("\n");
  expect(parseScenario(text).scenario.links[300]).toMatchObject({
    between: ["2", "1"],
    rate: "1Gbps",
    delay: "2ms",
  });
});

describe("refuses", () => {
  const bomb = Array.from(
    { length: 30 },
    (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : "x")}]`,
  ).join("\n");
  test.each([
    ["an alias bomb", bomb, "aliases expand to more than"],
    ["an alias inside its own anchor", "nodes: &a [*a]", 'no anchor named "a"'],
    ["deep JSON", "[".repeat(1e6), "nested more than 32 deep"],
    ["deep flow YAML", `a: ${"[".repeat(1e6)}`, "nested more than 32 deep"],
    ["deep block YAML", "- ".repeat(1e6), "nested more than 32 deep"],
    ["a huge file", new Uint8Array(SCENARIO_LIMITS.fileBytes + 1), "limit of 128 MiB"],
    ["huge YAML", "#".repeat(SCENARIO_LIMITS.yamlCharacters + 1), "write it as JSON"],
    ["many mistakes, naming 20", `stop: 1s\nnodes: [${Array(5000).fill("a")}]`, "and 4979 more"],
  ])("%s", (_, content, message) => expect(complaint(content)).toContain(message));
});

test("any damage to a file gives a scenario or a placed message", () => {
  const junk = fc.oneof(
    fc.string(),
    fc.constantFrom("{", "]", ": ", "\n- ", "*x", "&x ", "<<: ", "null", "? ", "!!set ", "[]", "{}", '"'),
  );
  fc.assert(
    fc.property(fc.constantFrom(GOOD, JSON_TEXT), fc.nat(), fc.nat(12), junk, (text, at, length, insert) => {
      const damaged = text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
      expect(complaint(damaged)).toMatch(/^(accepted|wan.yaml:\d+:\d+: \S.*)/);
    }),
    { numRuns: 1000 },
  );
});

test("the shipped JSON Schema is current, accepts a scenario and catches mistakes", () => {
  useWireless();
  const shipped = JSON.parse(readFileSync(new URL("../scenario.schema.json", import.meta.url), "utf8"));
  expect(shipped, "run npm run schema").toEqual(scenarioJsonSchema());
  const validate = new Ajv({ strict: false }).compile(shipped);
  const variants = [
    GOOD,
    GOOD.replace("delay", "dealy"),
    GOOD.replace("5ms", "5 m"),
    GOOD.replace("0.05", "2"),
  ];
  expect(variants.map((text) => validate(parse(text)))).toEqual([true, false, false, false]);
});
