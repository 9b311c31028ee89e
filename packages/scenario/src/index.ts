export type { FlowApplications } from "./build/flows.js";
export type { AttachHost, HostDevice } from "./build/network.js";
export { Simulation, type SimulationOptions } from "./build/simulation.js";
export { parseScenario, type ScenarioDocument } from "./parse.js";
export {
  defineModel,
  type FlowContext,
  type LinkContext,
  type ModelName,
  type OptionSpec,
  type OptionTypes,
  type Plugin,
  type PluginModel,
} from "./plugin/plugin.js";
export { formatProblem, type Position, type Problem, ScenarioError, type ScenarioPath } from "./problem.js";
export type { ReadFile } from "./read-file.js";
export { resolveScenario } from "./resolve.js";
export type {
  AssumptionSpec,
  CongestionSpec,
  CoordinatesSpec,
  FlowBase,
  FlowSpec,
  HostSpec,
  LinkBase,
  LinkSpec,
  LossSpec,
  MonitorSpec,
  PeriodSpec,
  QueueDiscSpec,
  RouteSpec,
  RoutingSpec,
  Scenario,
  SpanSpec,
  TcpSpec,
  TunnelSpec,
  WireSpec,
} from "./scenario.js";
export { scenarioJsonSchema } from "./schema/scenario-schema.js";
export { SCENARIO_LIMITS } from "./source/source.js";
export type { ParsedTopology, ParsedTopologyLink } from "./topology/parsed-topology.js";
export { parseTopology } from "./topology/read-topology.js";
export { foreseeWarnings } from "./warnings/foresee.js";
