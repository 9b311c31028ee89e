// Runs a scenario as a user's program would, with an error model of its own on the first link.
import { ErrorModel, Simulation } from "packetloom";
import { loadScenario, serializeToXmlFile } from "packetloom/node";

class EveryFiveThousandth extends ErrorModel {
  #seen = 0;

  doCorrupt() {
    return ++this.#seen % 5000 === 0;
  }
}

const [scenarioPath, , xmlPath] = process.argv.slice(2);
const simulation = new Simulation(loadScenario(scenarioPath).scenario);
simulation.links[0][1].receiveErrorModel = new EveryFiveThousandth();
simulation.simulator.run({ until: simulation.stopTime });
serializeToXmlFile(simulation.monitor, xmlPath);
