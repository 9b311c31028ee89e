import { parseDataRate, parseTime } from "@packetloom/core";
import * as z from "zod";
import { quote } from "../problem.js";
import { dataRate, integer, mapping, probability, time } from "../schema/fields.js";
import type { ModelName, OptionSpec, Plugin, PluginModel } from "./plugin.js";

type Kind = Exclude<keyof Plugin, "name" | "setUp">;
type ModelOf<Of extends Kind> = NonNullable<Plugin[Of]>[string];

export function isModelName(name: string): name is ModelName {
  return name.includes("/");
}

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

/** The models of a scenario's plug-ins. */
export class Catalogue {
  readonly #plugins: readonly Plugin[];

  constructor(plugins: readonly Plugin[]) {
    this.#plugins = plugins;
  }

  /** A mapping for each model of a kind: its name under `tag`, the `common` keys, and its options. Typed as none, to fit into our unions. */
  schemas(kind: Kind, tag: string, common: z.ZodRawShape = {}): [] {
    const mappings = this.#models(kind).map(([name, { options }]) => {
      // A plug-in may be older than the key `pattern`, and then keeps that name for its own option.
      const taken = Object.keys(options).find((key) => key === tag || (key in common && key !== "pattern"));
      if (taken)
        throw new TypeError(
          `${name} cannot have an option named ${taken}, since the scenario has that key there`,
        );
      const fields = Object.entries(options).map(([key, spec]) => [
        key,
        spec.default === undefined ? fieldFor(spec) : fieldFor(spec).prefault(spec.default),
      ]);
      return mapping({ [tag]: z.literal(name), ...common, ...Object.fromEntries(fields) });
    });
    return mappings as [];
  }

  hasOption(kind: Kind, name: string, key: string): boolean {
    return this.#models(kind).some(([known, { options }]) => known === name && key in options);
  }

  create<Of extends Kind>(
    kind: Of,
    name: ModelName,
    spec: object,
    context?: Parameters<ModelOf<Of>["create"]>[1],
  ): ReturnType<ModelOf<Of>["create"]> {
    const model = this.#models(kind).find(([known]) => known === name)?.[1];
    if (model === undefined)
      throw new Error(`${name} is a plug-in's; give the simulation the scenario's plugins`);
    const values = Object.entries(model.options).map(([key, { type }]) => {
      const value = (spec as Record<string, unknown>)[key];
      return [
        key,
        type === "time"
          ? parseTime(value as string)
          : type === "rate"
            ? parseDataRate(value as string)
            : value,
      ];
    });
    return model.create(Object.fromEntries(values) as never, context as never) as ReturnType<
      ModelOf<Of>["create"]
    >;
  }

  #models(kind: Kind): [name: string, model: PluginModel<unknown, never>][] {
    return this.#plugins.flatMap((plugin) =>
      Object.entries<PluginModel<unknown, never>>(plugin[kind] ?? {}).map(
        ([name, model]): [string, typeof model] => [`${plugin.name}/${name}`, model],
      ),
    );
  }
}
