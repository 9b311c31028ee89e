import { fileURLToPath } from "node:url";
import { scenarioJsonSchema } from "packetloom";
import { writeFileWhole } from "packetloom/node";

const path = fileURLToPath(new URL("../packages/scenario/scenario.schema.json", import.meta.url));
writeFileWhole(path, `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`);
