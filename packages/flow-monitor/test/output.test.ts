import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { resultToJson, resultToTable, resultToXml } from "@packetloom/flow-monitor";
import { serializeToXmlFile } from "@packetloom/flow-monitor/node";
import { BinaryErrorModel, RateErrorModel } from "@packetloom/network";
import { expect, onTestFinished, test } from "vitest";
import { world } from "./world.js";

function monitored(options, model) {
  const { simulator, monitor, send, devices } = world([{ delay: "9ms" }]);
  devices[0][1].receiveErrorModel = model;
  send(options);
  simulator.run();
  return monitor;
}

test("the XML keeps every nanosecond, in ns-3's order of attributes", () => {
  expect(monitored({ start: "100.000000001s" }).serializeToXmlString()).toContain(
    '<Flow flowId="1" timeFirstTxPacket="+100000000001.0ns" timeFirstRxPacket="+100010000001.0ns" ' +
      'timeLastTxPacket="+100000000001.0ns" timeLastRxPacket="+100010000001.0ns" delaySum="+10000000.0ns" ' +
      'jitterSum="+0.0ns" lastDelay="+10000000.0ns" maxDelay="+10000000.0ns" minDelay="+10000000.0ns" ' +
      'txBytes="998" rxBytes="998" txPackets="1" rxPackets="1" lostPackets="0" timesForwarded="0">',
  );
});

test.each([
  [true, false],
  [false, true],
])("histograms %s and probes %s, to a file", (histograms, probes) => {
  const folder = mkdtempSync(join(tmpdir(), "packetloom-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  serializeToXmlFile(monitored({ dscp: 46 }), join(folder, "out.xml"), { histograms, probes });
  const xml = readFileSync(join(folder, "out.xml"), "utf8");
  expect(xml.includes('<bin index="49" start="980" width="20" count="1"/>')).toBe(histograms);
  expect(xml.includes('<FlowProbe index="3"/>')).toBe(probes);
  expect(xml).toContain('<Dscp value="0x2e" packets="1"/>');
});

test("a flow that received nothing puts no NaN or Infinity in any output", () => {
  const result = monitored({ count: 3 }, new RateErrorModel({ unit: "packet", rate: 1 })).getResult();
  for (const render of [resultToXml, resultToJson, resultToTable])
    expect(render(result)).not.toMatch(/NaN|Infinity|undefined/);
  expect(JSON.parse(resultToJson(result)).flows[0]).toMatchObject({
    minDelay: null,
    delaySum: "0",
    lostPackets: 3,
  });
  expect(resultToTable(result)).toMatch(/100% +0 bit\/s +- +-\n/);
});

test("the table gives readable figures, and the places of losses", () => {
  // 1,001 packets of 998 bytes arrive between 0 s and 20.01 s.
  const result = monitored({ count: 2001, interval: "10ms" }, new BinaryErrorModel()).getResult();
  expect(resultToTable(result).split("\n")).toEqual([
    "Flow  From  To  Port    Sent  Received   Lost  In flight    Loss  Throughput  Delay  Jitter",
    "   1  n0    n1  udp/9  2,001     1,001  1,000          0  49.98%  399 kbit/s  10 ms     0 s",
    "",
    "Flow   Lost  At  Reason",
    "   1  1,000  n1  error model",
  ]);
});
