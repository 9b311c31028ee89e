import { parseDataRate, parseTime } from "@packetloom/core";
import * as z from "zod";
import type { Entries, ModelSet } from "../catalogue/entries.js";
import { giveEthernetMtu, wireFields } from "../catalogue/wired/links.js";
import { quote } from "../problem.js";
import type { FlowSpec, WireSpec } from "../scenario.js";
import { dataRate, integer, probability, time } from "../schema/fields.js";
import { flowFields, port } from "../schema/flow-schema.js";
import { linkFields } from "../schema/link-schema.js";
import type { OptionSpec, Plugin, PluginModel } from "./plugin.js";

function fieldFor(spec: OptionSpec): z.ZodType {
  switch (spec.type) {
    case "integer":
      return integer(spec.min ?? 0, spec.max);
    case "number": {
      const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = spec;
      const error = ({ input }: { input?: unknown }): string =>
        `must be a number from ${min} to ${max}, not ${quote(input)}`;
      return z.number({ error }).min(min, { error }).max(max, { error });
    }
    case "choice":
      return z.enum(spec.values);
    default: {
      const fields = { probability, time, rate: dataRate, boolean: z.boolean(), text: z.string() };
      if (!Object.hasOwn(fields, spec.type))
        throw new TypeError(`a plug-in's option cannot have the type ${quote(spec.type)}`);
      return fields[spec.type];
    }
  }
}

/** A plug-in's model, in the terms of the catalogue. */
class Adapted<Made, Context> {
  readonly #name: string;
  readonly #model: PluginModel<Made, Context>;

  constructor(name: string, model: PluginModel<Made, Context>) {
    this.#name = name;
    this.#model = model;
  }

  /** @param taken The keys that the scenario itself has there. */
  fields(taken: readonly string[]): z.ZodRawShape {
    const { options } = this.#model;
    const clash = taken.find((key) => Object.hasOwn(options, key));
    if (clash)
      throw new TypeError(
        `${this.#name} cannot have an option named ${clash}, since the scenario has that key there`,
      );
    return Object.fromEntries(
      Object.entries(options).map(([key, spec]) => [
        key,
        spec.default === undefined ? fieldFor(spec) : fieldFor(spec).prefault(spec.default),
      ]),
    );
  }

  create(spec: object, context: Context): Made {
    const values = Object.entries(this.#model.options).map(([key, { type }]) => {
      const value = (spec as Record<string, string>)[key] as string;
      return [key, type === "time" ? parseTime(value) : type === "rate" ? parseDataRate(value) : value];
    });
    return this.#model.create(Object.fromEntries(values) as never, context);
  }
}

/** The entries for a plug-in's models, each named `PLUGIN/MODEL`. */
export function modelsOf(plugin: Plugin): ModelSet {
  const each = <Made, Context, Result>(
    models: Readonly<Record<string, PluginModel<Made, Context>>> | undefined,
    entryFor: (model: Adapted<Made, Context>) => Result,
  ): Record<string, Result> =>
    Object.fromEntries(
      Object.entries(models ?? {}).map(([own, model]) => [
        `${plugin.name}/${own}`,
        entryFor(new Adapted(`${plugin.name}/${own}`, model)),
      ]),
    );
  const plain =
    (...taken: string[]) =>
    <Made, Context>(model: Adapted<Made, Context>) => ({
      fields: (): z.ZodRawShape => model.fields(taken),
      create: (spec: object, context: Context): Made => model.create(spec, context),
    });
  return {
    errorModels: each(plugin.errorModels, plain("model", "at")),
    queueDiscs: each(plugin.queueDiscs, plain("type")),
    routingProtocols: each(plugin.routingProtocols, plain("type", "at")),
    congestionControls: each(plugin.congestionControls, (model): Entries["congestionControls"] => ({
      fields: () => model.fields(["type"]),
      create: (spec) => () => model.create(spec, undefined),
    })),
    links: each(plugin.links, (model): Entries["links"] => ({
      fields: (models) => ({
        ...wireFields(models),
        ...model.fields(["type", ...Object.keys({ ...linkFields(models), ...wireFields(models) })]),
      }),
      complete: giveEthernetMtu,
      create: (link: WireSpec, { nodes }) =>
        model.create(link, {
          nodes,
          rate: parseDataRate(link.rate),
          delay: parseTime(link.delay),
          mtu: link.mtu,
          queue: link.queue,
        }),
    })),
    flows: each(plugin.flows, (model): Entries["flows"] => ({
      // A plug-in may be older than the key `pattern`, and then keeps that name for its own option.
      fields: () => ({
        port,
        ...model.fields(["type", "port", ...Object.keys(flowFields).filter((key) => key !== "pattern")]),
      }),
      create: (flow: Extract<FlowSpec, { port: number; to: string }>, { network, address, name }) =>
        model.create(flow, {
          from: network.node(flow.from),
          to: network.node(flow.to),
          address,
          port: flow.port,
          start: parseTime(flow.start),
          stop: flow.stop === undefined ? undefined : parseTime(flow.stop),
          name,
        }),
    })),
  };
}
