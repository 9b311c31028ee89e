import { defineModel, type Plugin } from "@packetloom/scenario";
import { Aimd } from "./aimd.js";
import { Beacon } from "./beacon.js";
import { watchBeacons } from "./beacon-flows.js";
import { DetourRouting } from "./detour-routing.js";
import { EveryNthErrorModel } from "./every-nth-error-model.js";
import { installSlottedLink } from "./slotted-link.js";
import { SmallFirstQueueDisc } from "./small-first-queue-disc.js";

const plugin: Plugin = {
  name: "demo",
  errorModels: {
    "every-nth": defineModel({ n: { type: "integer", min: 1 } }, ({ n }) => new EveryNthErrorModel(n)),
  },
  queueDiscs: {
    "small-first": defineModel(
      { smallBytes: { type: "integer", default: 200 } },
      (options) => new SmallFirstQueueDisc(options),
    ),
  },
  congestionControls: {
    aimd: defineModel({ keep: { type: "probability", default: 0.5 } }, ({ keep }) => new Aimd(keep)),
  },
  routingProtocols: {
    detour: defineModel(
      { to: { type: "text" }, via: { type: "text" } },
      (options) => new DetourRouting(options),
    ),
  },
  links: {
    slotted: defineModel({ slot: { type: "time" } }, ({ slot }, { nodes, delay }) =>
      installSlottedLink(nodes, { slot, delay }),
    ),
  },
  flows: {
    beacon: defineModel({ interval: { type: "time", default: "100ms" } }, ({ interval }, flow) => {
      const peer = flow.from.devices
        .flatMap(({ channel }) => channel?.devices ?? [])
        .find(({ node }) => node === flow.to);
      const own = peer?.channel?.devices.find(({ node }) => node === flow.from);
      if (!peer || !own) throw new Error(`a beacon needs a link from ${flow.from.name} to ${flow.to.name}`);
      return { sender: new Beacon(own, { ...flow, peer, interval }), receivers: [new Beacon(peer)] };
    }),
  },
  setUp: ({ monitor }) => watchBeacons(monitor),
};

export default plugin;
