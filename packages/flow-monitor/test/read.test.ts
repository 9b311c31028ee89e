import {
  pairFlows,
  parseResult,
  resultToCsv,
  resultToJson,
  resultToTable,
  resultToXml,
  summarizeFlow,
} from "@packetloom/flow-monitor";
import { RateErrorModel } from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { world } from "./world.js";

const COUNTS = 'txBytes="1000" rxBytes="700" txPackets="10" rxPackets="7" lostPackets="2" timesForwarded="0"';
const TIMES =
  'timeFirstTxPacket="+1e+09ns" timeFirstRxPacket="+1002000000.0ns" timeLastTxPacket="1900000000ns" timeLastRxPacket="+2s" delaySum="+1.4e+07ns" jitterSum="+0.0ns" lastDelay="+2ms"';
const flow = (id, attributes = `${TIMES} ${COUNTS}`, inner = "") =>
  `<Flow flowId="${id}" ${attributes}>${inner}</Flow>`;
const row = (id, source, port = 49153) =>
  `<Flow flowId="${id}" sourceAddress="${source}" destinationAddress="x" protocol="17" sourcePort="${port}" destinationPort="9"/>`;
const file = (flows, rest = "") =>
  `<?xml version="1.0" ?>\n<FlowMonitor>\n<FlowStats>${flows}</FlowStats>${rest}\n</FlowMonitor>\n`;
const drop = (code, packets) =>
  `<packetsDropped reasonCode="${code}" number="${packets}"/><bytesDropped reasonCode="${code}" bytes="${100 * packets}"/>`;

function lossyResult({ rate = 0.2, count = 60, until = "50ms", ...monitor } = {}) {
  const {
    devices,
    send,
    simulator,
    monitor: watching,
  } = world([{ delay: "1ms" }, { delay: "7ms", queue: "3p", rate: "2Mbps" }], monitor);
  devices[1][1].receiveErrorModel = new RateErrorModel({ unit: "packet", rate });
  send({ count, interval: "1ms", dscp: 46 });
  simulator.run({ until });
  return watching.getResult();
}

describe("our own files", () => {
  test.each([resultToXml, resultToJson])("%o loses nothing", (write) => {
    const options = fc.record({
      rate: fc.constantFrom(0, 0.3, 1),
      count: fc.integer({ min: 1, max: 80 }),
      details: fc.boolean(),
      interval: fc.constantFrom(undefined, "7ms"),
      delayBinWidth: fc.constantFrom("1ms", "333ns"),
    });
    fc.assert(
      fc.property(options, fc.string({ unit: "binary" }), fc.boolean(), (settings, text, partial) => {
        const made = lossyResult(settings);
        const name = `</FlowExtras>&amp;]]><!--"${text}`;
        const result = {
          ...made,
          partial,
          scenario: { nodes: [name] },
          flows: made.flows.map((each) => ({
            ...each,
            from: name,
            key: { ...each.key, receiver: name.slice(0, 27) },
          })),
        };
        expect(parseResult(write(result))).toEqual({ result, warnings: [] });
      }),
      { numRuns: 40 },
    );
  });

  test.each([resultToXml, resultToJson])(
    "%o reads the same in any encoding, and is known as truncated wherever it is cut",
    (write) => {
      const text = write(lossyResult());
      const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
      for (const bytes of [
        Buffer.from(windows),
        Buffer.from(windows, "utf16le"),
        Buffer.from(windows, "utf16le").swap16(),
      ])
        expect(parseResult(bytes)).toEqual(parseResult(text));
      for (let length = 40; length < text.length - 3; length += 7)
        expect(() => parseResult(text.slice(0, length), "cut")).toThrow(/^cut: line \d+.*truncated/);
    },
  );

  test("a key's text stays text in an attribute", () => {
    const made = lossyResult();
    const key = { label: `a"b'<c>&amp;` };
    const xml = resultToXml({ ...made, flows: [{ ...made.flows[0], key }] }, { extras: false });
    expect(xml).toContain('label="a&quot;b&apos;&lt;c&gt;&amp;amp;"');
    expect(parseResult(xml).result.flows[0].key).toEqual(key);
  });

  test("without extras, the XML has only ns-3's elements", () => {
    expect(
      resultToXml(lossyResult(), { extras: false })
        .match(/^ {2}<\w+/gm)
        .map((tag) => tag.slice(3)),
    ).toEqual(["FlowStats", "Ipv4FlowClassifier", "Ipv6FlowClassifier", "FlowProbes"]);
  });
});

describe("ns-3's files", () => {
  test("have times in every age's form, and what they lack is unknown", () => {
    const { result, warnings } = parseResult(file(flow(1)));
    expect(result).toMatchObject({ seed: null, time: null, probes: null });
    expect(result.flows[0]).toMatchObject({
      timeFirstTxPacket: 1e9,
      timeFirstRxPacket: 1.002e9,
      timeLastTxPacket: 1.9e9,
      timeLastRxPacket: 2e9,
      delaySum: 14_000_000n,
      lastDelay: 2e6,
      minDelay: null,
      inFlightPackets: null,
      delayHistogram: null,
      from: null,
      classifier: null,
    });
    expect(summarizeFlow(result.flows[0])).toEqual({
      lossRatio: 0.2,
      throughput: 5600,
      goodput: null,
      meanDelay: 2e6,
      meanJitter: 0,
    });
    expect(resultToCsv(result).split("\n")[1]).toContain(",2000000,,,1000,700,10,7,2,0,,0.2,5600,,");
    expect(resultToTable(result)).toMatch(/10 +7 +2 +- +1 +70% +≥20%/);
    expect(warnings).toEqual([]);
  });

  test("keep a sum exact past 2^53", () => {
    const [{ delaySum }] = parseResult(file(flow(1, `${COUNTS} delaySum="+90071992547409931.0ns"`))).result
      .flows;
    expect(delaySum).toBe(90071992547409931n);
  });

  test("have no least delay where nothing was received, and no throughput where no time passed", () => {
    const none = flow(1, 'txPackets="5" rxPackets="0" minDelay="+9.22337e+18ns" timeFirstRxPacket="+0ns"');
    const instant = flow(2, `${COUNTS} timeFirstTxPacket="+1e+11ns" timeLastRxPacket="+1e+11ns"`);
    const [first, second] = parseResult(file(none + instant)).result.flows;
    expect([
      first.minDelay,
      first.timeFirstRxPacket,
      first.lostPackets,
      summarizeFlow(second).throughput,
    ]).toEqual([null, null, null, null]);
  });

  test("are joined to their classifiers by id, and their drops named by IP version and probe", () => {
    const classifiers = `<Ipv4FlowClassifier>${row(3, "c")}${row(1, "a")}</Ipv4FlowClassifier><Ipv6FlowClassifier>${row(2, "b")}</Ipv6FlowClassifier>`;
    const probes = `<FlowProbes><FlowProbe index="4"><FlowStats flowId="1" packets="1" bytes="1" delayFromFirstProbeSum="+0ns">${drop(7, 1)}</FlowStats></FlowProbe></FlowProbes>`;
    const { result } = parseResult(
      file(flow(1, undefined, drop(7, 1)) + flow(2, undefined, drop(7, 2)) + flow(3), classifiers + probes),
    );
    expect(
      result.flows.map(({ key, losses }) => [
        key.sourceAddress,
        ...losses.map(({ packets, reason, probe }) => `${packets} ${reason} ${probe}`),
      ]),
    ).toEqual([
      ["a", "1 fragment-timeout 4", "1 presumed-lost null"],
      ["b", "2 unknown-protocol null"],
      ["c", "2 presumed-lost null"],
    ]);
    for (const write of [resultToXml, resultToJson])
      expect(parseResult(write(result)).result.flows).toEqual(result.flows);
  });

  test.each([
    ['txPackets="3" rxPackets="0" lostPackets="9"', "9 packets were lost, but only 3 sent"],
    ['txPackets="3" rxPackets="4"', "4 packets were received, but only 3 sent"],
    ['txPackets="3" rxPackets="2" lostPackets="2"', "2 packets were received and 2 lost, but only 3 sent"],
    [
      `${COUNTS} delaySum="+70ns" maxDelay="+9ns"`,
      "its mean delay is not between its least and its greatest",
    ],
  ])("get a warning for %s", (attributes, warning) => {
    expect(parseResult(file(flow(1, attributes))).warnings).toEqual([`flow 1: ${warning}`]);
  });

  test("have no entity expanded", () => {
    const text = file(flow(1), `<Ipv4FlowClassifier>${row(1, "&big;&lt;")}</Ipv4FlowClassifier>`).replace(
      "\n",
      '<!DOCTYPE a [<!ENTITY big "boom">]>',
    );
    expect(parseResult(text).result.flows[0].key.sourceAddress).toBe("&big;<");
  });

  test("pair with another's flows in spite of ids and ephemeral ports", () => {
    const read = (rows) =>
      parseResult(file(flow(1) + flow(2), `<Ipv4FlowClassifier>${rows}</Ipv4FlowClassifier>`)).result;
    const pairs = pairFlows(read(row(1, "a") + row(2, "b")), read(row(1, "c") + row(2, "a", 50000)));
    expect(pairs.map((pair) => pair.map((each) => each?.flowId))).toEqual([
      [1, 2],
      [2, undefined],
      [undefined, 1],
    ]);
  });
});

test.each([
  ["", "is empty"],
  ["stop: 1s", "neither FlowMonitor XML nor"],
  ['{"stop": "1s"}', "looks like a scenario"],
  ['{"format": "packetloom-result", "formatVersion": 2}', 'format version "2"'],
  [resultToJson(lossyResult()).replace('"txPackets":', '"txPackets":-'), "flows[0].txPackets cannot be"],
  ["<anim><node/></anim>", 'root element is "anim"'],
  [file("<Flow></flow>"), "line 3, column"],
  [
    file(flow(1) + flow(2, 'txPackets="many"')),
    'FlowStats/Flow[2]: txPackets must be a number of at least 0, not "many"',
  ],
  [file(flow(1, `${COUNTS} delaySum="soon"`)), "delaySum must be a time"],
  [file(flow(1, undefined, drop(1e9, 1))), "reasonCode must be a whole number up to 999"],
  [file("<a>".repeat(5000) + "</a>".repeat(5000)), "nested"],
  [new Uint8Array([0x1f, 0x8b, 8, 0]), "not UTF-8 text"],
])("a file that is no result is refused with the cause: case %#", (content, cause) => {
  expect(() => parseResult(content, "f")).toThrow(cause);
});
