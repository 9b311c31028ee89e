export { filesIn } from "./node/files-in.js";
export { loadPlugins } from "./node/load-plugins.js";
export { loadScenario, openScenario } from "./node/load-scenario.js";
export { openSimulation } from "./node/open-simulation.js";
export { type LinkScenarioOptions, type LinkShape, linkScenario } from "./node/testbed/link-scenario.js";
export {
  type ProgramOutcome,
  Testbed,
  type TestbedCommand,
  type TestbedOptions,
} from "./node/testbed/testbed.js";
