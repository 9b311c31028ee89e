export { AsciiTraceHelper, PcapHelper, TraceHelper } from "./trace/trace-helpers.js";
