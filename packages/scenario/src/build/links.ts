import { parseDataRate, parseTime, type QueueSizeText, UniformRandomVariable } from "@packetloom/core";
import {
  BinaryErrorModel,
  BurstErrorModel,
  CompositeErrorModel,
  type ErrorModel,
  ListErrorModel,
  type NetDevice,
  type Node,
  PointToPointHelper,
  RateErrorModel,
  ReceiveListErrorModel,
} from "@packetloom/network";
import type { LinkSpec, LossSpec } from "../scenario.js";
import type { Occurrences } from "./occurrences.js";

function makeErrorModel(loss: LossSpec): ErrorModel {
  switch (loss.model) {
    case "rate":
      return new RateErrorModel(loss);
    case "burst":
      return new BurstErrorModel({
        ...loss,
        size: new UniformRandomVariable({ min: loss.minSize, max: loss.maxSize }),
      });
    case "list":
      return new ListErrorModel(loss);
    case "receive-list":
      return new ReceiveListErrorModel(loss);
    case "binary":
      return new BinaryErrorModel();
  }
}

/** Makes a link's devices, in the order of `ends`. */
export function buildLink(link: LinkSpec, ends: readonly Node[], names: Occurrences): NetDevice[] {
  const options = {
    rate: parseDataRate(link.rate),
    delay: parseTime(link.delay),
    mtu: link.mtu,
    queue: link.queue as QueueSizeText,
  };
  const devices = new PointToPointHelper(options).install(...(ends as [Node, Node]));
  for (const device of devices) {
    const { name } = device.node;
    const models = link.loss.filter(({ at }) => at === name).map(makeErrorModel);
    if (models.length === 0) continue;
    const model = models.length === 1 ? (models[0] as ErrorModel) : new CompositeErrorModel(models);
    // Named by nodes and not by device index, so that adding another link leaves its numbers alone.
    device.receiveErrorModel = model.attach(
      device.simulator,
      names.nameFor("loss", name, ...link.between.toSorted()),
    );
  }
  return devices;
}
