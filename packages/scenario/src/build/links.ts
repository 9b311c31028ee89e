import {
  type DataRateLike,
  parseDataRate,
  parseTime,
  type QueueSizeText,
  type TimeLike,
  UniformRandomVariable,
} from "@packetloom/core";
import {
  BinaryErrorModel,
  BitFlipErrorModel,
  BurstErrorModel,
  type CoDelOptions,
  CoDelQueueDisc,
  CompositeErrorModel,
  CsmaHelper,
  type ErrorModel,
  FifoQueueDisc,
  FqCoDelQueueDisc,
  GilbertElliottErrorModel,
  ListErrorModel,
  type NetDevice,
  type Node,
  OutageErrorModel,
  type OutageErrorModelOptions,
  PointToPointHelper,
  type QueueDisc,
  RateErrorModel,
  ReceiveListErrorModel,
  RedQueueDisc,
} from "@packetloom/network";
import { type Catalogue, isModelName } from "../plugin/catalogue.js";
import type { LinkSpec, LossSpec, QueueDiscSpec, WireSpec } from "../scenario.js";
import type { Occurrences } from "./occurrences.js";

/** A model's own options. */
function optionsOf<Loss extends LossSpec>({
  at: _at,
  model: _model,
  ...options
}: Loss): Omit<Loss, "at" | "model"> {
  return options;
}

function makeErrorModel(loss: LossSpec, catalogue: Catalogue): ErrorModel {
  switch (loss.model) {
    case "rate":
      return new RateErrorModel(optionsOf(loss));
    case "burst":
      return new BurstErrorModel({
        rate: loss.rate,
        stream: loss.stream,
        size: new UniformRandomVariable({ min: loss.minSize, max: loss.maxSize }),
      });
    case "list":
      return new ListErrorModel(optionsOf(loss));
    case "receive-list":
      return new ReceiveListErrorModel(optionsOf(loss));
    case "binary":
      return new BinaryErrorModel();
    case "gilbert-elliott":
      return new GilbertElliottErrorModel(optionsOf(loss));
    case "outage":
      return new OutageErrorModel(optionsOf(loss) as OutageErrorModelOptions);
    case "bit-flip":
      return new BitFlipErrorModel(optionsOf(loss));
    default:
      return catalogue.create("errorModels", loss.model, loss);
  }
}

const QUEUE_DISCS = {
  fifo: FifoQueueDisc,
  red: RedQueueDisc,
  codel: CoDelQueueDisc,
  "fq-codel": FqCoDelQueueDisc,
} as const;

function makeQueueDisc(qdisc: QueueDiscSpec, catalogue: Catalogue): QueueDisc {
  const { type, ...options } = qdisc;
  if (isModelName(type)) return catalogue.create("queueDiscs", type, qdisc);
  return new QUEUE_DISCS[type](options as CoDelOptions);
}

/** Makes a link's devices, in the order of `ends`. */
export function buildWire(link: WireSpec, ends: readonly Node[], catalogue: Catalogue): NetDevice[] {
  const options = {
    // As text, since a small bare number would be doubted.
    rate: link.rate as DataRateLike,
    delay: link.delay as TimeLike,
    mtu: link.mtu,
    queue: link.queue as QueueSizeText,
  };
  const devices = isModelName(link.type)
    ? [
        ...catalogue.create("links", link.type, link, {
          ...options,
          rate: parseDataRate(link.rate),
          delay: parseTime(link.delay),
          nodes: ends,
        }),
      ]
    : link.type === "csma"
      ? new CsmaHelper({ ...options, encapsulation: link.encapsulation }).install(ends)
      : new PointToPointHelper(options).install(...(ends as [Node, Node]));
  if (link.qdisc) for (const device of devices) device.queueDisc = makeQueueDisc(link.qdisc, catalogue);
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
  for (const device of devices) {
    const { name } = device.node;
    const models = loss.filter(({ at }) => at === name).map((spec) => makeErrorModel(spec, catalogue));
    if (models.length === 0) continue;
    const model = models.length === 1 ? (models[0] as ErrorModel) : new CompositeErrorModel(models);
    // Named by nodes and not by device index, so that adding another link leaves its numbers alone.
    device.receiveErrorModel = model.attach(
      device.simulator,
      names.nameFor("loss", name, ...between.toSorted()),
    );
  }
}
