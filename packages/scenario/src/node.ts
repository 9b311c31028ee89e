export { filesIn } from "./node/files-in.js";
export { loadPlugins } from "./node/load-plugins.js";
export { loadScenario, openScenario } from "./node/load-scenario.js";
export { openSimulation } from "./node/open-simulation.js";
