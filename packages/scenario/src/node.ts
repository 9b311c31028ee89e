export { loadScenario } from "./node/load-scenario.js";
export { openSimulation } from "./node/open-simulation.js";
