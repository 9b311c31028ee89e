export type { PayloadMeter } from "./details/payload-meter.js";
export { FlowMonitorHelper } from "./flow-monitor-helper.js";
export { comparisonToTable } from "./format/comparison-table.js";
export {
  type CsvCell,
  csvLine,
  FLOW_COLUMNS,
  flowCells,
  resultToCsv,
  resultToCsvPieces,
} from "./format/csv.js";
export { RESULT_FORMAT_VERSION, resultToJson, resultToJsonPieces } from "./format/json.js";
export { placeOfLoss, resultToTable, type TableOptions } from "./format/table.js";
export { transfersToCsvPieces } from "./format/transfer-csv.js";
export { resultToXml, resultToXmlPieces, type XmlOptions } from "./format/xml.js";
export { EdgeProbe } from "./ip/edge-probe.js";
export { type FiveTuple, IpFlowClassifier } from "./ip/ip-flow-classifier.js";
export { IpFlowProbe } from "./ip/ip-flow-probe.js";
export type { Metric, MetricTotal, MetricUnit, NetworkStats } from "./metrics/metric.js";
export { METRICS, totalMetrics } from "./metrics/metrics.js";
export { summarizeWorkload, type TransferSummary } from "./metrics/workload-summary.js";
export { Flow, FlowClassifier } from "./monitor/flow-classifier.js";
export { FlowMonitor } from "./monitor/flow-monitor.js";
export { FlowProbe } from "./monitor/flow-probe.js";
export { type FlowMonitorOptions, MONITOR_DEFAULTS } from "./monitor/options.js";
export { parseResult, type ResultDocument } from "./read/parse-result.js";
export { RESULT_LIMITS, ResultError } from "./read/result-error.js";
export { describeKey, type FlowLabels, labelFlow } from "./result/describe.js";
export type { FlowDetails, FlowSeries, LinkSeries, Percentiles } from "./result/details.js";
export { carriesData, filterFlows } from "./result/filter.js";
export type { HostStats, NodeTrack, RadioStats, RoutingStats } from "./result/network.js";
export { type FlowPair, pairFlows } from "./result/pairs.js";
export type {
  DropCounts,
  FlowDescription,
  FlowMonitorResult,
  FlowStats,
  FlowTcpStats,
  HistogramData,
  Loss,
  LossReason,
  PingResult,
  ProbeFlowStats,
  ProbeStats,
} from "./result/result.js";
export type {
  HistogramName,
  SavedFlow,
  SavedHistogram,
  SavedLoss,
  SavedProbe,
  SavedResult,
  WithUnknown,
} from "./result/saved.js";
export { type FlowSummary, type FlowTotals, summarizeFlow, totalFlows } from "./result/summary.js";
export type { WorkloadResult } from "./result/workloads.js";
export { MOST_INTERVALS } from "./series/series-clock.js";
export { Histogram } from "./statistics/histogram.js";
