export { FlowMonitorHelper } from "./flow-monitor-helper.js";
export { EdgeProbe } from "./ip/edge-probe.js";
export { type FiveTuple, IpFlowClassifier } from "./ip/ip-flow-classifier.js";
export { IpFlowProbe } from "./ip/ip-flow-probe.js";
export { Flow, FlowClassifier } from "./monitor/flow-classifier.js";
export { FlowMonitor } from "./monitor/flow-monitor.js";
export { FlowProbe } from "./monitor/flow-probe.js";
export type { FlowMonitorOptions } from "./monitor/options.js";
export { RESULT_FORMAT_VERSION, resultToJson, resultToJsonPieces } from "./result/json.js";
export type {
  DropCounts,
  FlowDescription,
  FlowMonitorResult,
  FlowStats,
  HistogramData,
  Loss,
  LossReason,
  PingResult,
  ProbeFlowStats,
  ProbeStats,
} from "./result/result.js";
export { type FlowSummary, summarizeFlow } from "./result/summary.js";
export { resultToTable } from "./result/table.js";
export { resultToXml, resultToXmlPieces, type XmlOptions } from "./result/xml.js";
export { Histogram } from "./statistics/histogram.js";
