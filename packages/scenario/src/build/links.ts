import { CompositeErrorModel, type ErrorModel, type NetDevice } from "@packetloom/network";
import type { Catalogue } from "../catalogue/catalogue.js";
import { ownKeysOf } from "../catalogue/wired/point-to-point.js";
import { ScenarioError } from "../problem.js";
import type { LinkSpec } from "../scenario.js";
import type { Network } from "./network.js";
import type { Occurrences } from "./occurrences.js";

/** Makes a link's devices, in the order of `between`. */
export function buildLink(link: LinkSpec, position: number, network: Network): NetDevice[] {
  const { models } = network;
  const nodes = link.between.map((name) => network.node(name));
  const devices = [...models.get("links", link.type).create(link as never, { nodes, network })];
  if (devices.length !== nodes.length) {
    const message = `${link.type} made ${devices.length} devices for ${nodes.length} nodes; it may be unable to join so many`;
    throw new ScenarioError([{ path: ["links", position, "between"], message }]);
  }
  for (const device of devices) {
    const own = link.type === "point-to-point" ? ownKeysOf(link, device.node.name) : undefined;
    const qdisc = own?.qdisc ?? ("qdisc" in link ? link.qdisc : undefined);
    if (qdisc) device.queueDisc = models.get("queueDiscs", qdisc.type).create(qdisc as never, undefined);
  }
  return devices;
}

/** Gives a link's devices their error models. */
export function addLoss(
  { loss, between }: LinkSpec,
  devices: readonly NetDevice[],
  names: Occurrences,
  catalogue: Catalogue,
): void {
  if (loss.length === 0) return;
  // Named by nodes and not by device index, so that adding another link leaves its numbers alone.
  const ends = between.toSorted();
  for (const device of devices) {
    const { name } = device.node;
    const models = loss
      .filter(({ at }) => at === name)
      .map((spec) => catalogue.get("errorModels", spec.model).create(spec as never, undefined));
    if (models.length === 0) continue;
    const model = models.length === 1 ? (models[0] as ErrorModel) : new CompositeErrorModel(models);
    device.receiveErrorModel = model.attach(device.simulator, names.nameFor("loss", name, ...ends));
  }
}
