import type { DataRate, Time } from "@packetloom/core";
import type { CongestionControl, IpAddress, IpLayer, RoutingProtocol } from "@packetloom/internet";
import type { ErrorModel, NetDevice, Node, QueueDisc } from "@packetloom/network";
import type { FlowApplications } from "../build/flows.js";
import type { Simulation } from "../build/simulation.js";

/** One key that a plug-in's model takes in a scenario. It is required unless it has a `default`, written as in the file. */
export type OptionSpec = { readonly default?: string | number | boolean } & (
  | { readonly type: "integer" | "number"; readonly min?: number; readonly max?: number }
  | { readonly type: "probability" | "boolean" | "time" | "rate" | "text" }
  | { readonly type: "choice"; readonly values: readonly string[] }
);

/** What each type of option is given as. Times are nanoseconds, and rates are bits per second. */
export interface OptionTypes {
  integer: number;
  number: number;
  probability: number;
  boolean: boolean;
  time: Time;
  rate: DataRate;
  text: string;
  choice: string;
}

/** A model that a scenario can name. Make one with {@link defineModel}. */
export interface PluginModel<Made, Context = unknown> {
  readonly options: Readonly<Record<string, OptionSpec>>;
  readonly create: (options: never, context: Context) => Made;
}

/** Describes a model's options, and how to make one from their checked values. */
export function defineModel<
  const Specs extends Readonly<Record<string, OptionSpec>>,
  Made,
  Context = unknown,
>(
  options: Specs,
  create: (
    options: { readonly [Key in keyof Specs]: OptionTypes[Specs[Key]["type"]] },
    context: Context,
  ) => Made,
): PluginModel<Made, Context> {
  return { options, create };
}

/** What a plug-in's kind of link is made from. */
export interface LinkContext {
  /** Two or more, in the order of `between`, which is also that of the devices to return. */
  readonly nodes: readonly Node[];
  /** In bits per second. */
  readonly rate: DataRate;
  /** In nanoseconds. */
  readonly delay: Time;
  /** In bytes. */
  readonly mtu: number;
  readonly queue: string;
}

/** What a plug-in's kind of flow is made from. It also serves as its sender's `ApplicationOptions`. */
export interface FlowContext {
  readonly from: Node;
  readonly to: Node;
  /** That of `to`. */
  readonly address: IpAddress;
  readonly port: number;
  /** In nanoseconds. */
  readonly start: Time;
  readonly stop: Time | undefined;
  readonly name: string;
}

/** The default export of a plug-in's module. A scenario calls a model `NAME/MODEL`. */
export interface Plugin {
  /** Letters, digits and dashes. */
  readonly name: string;
  /** For a loss's `model`. */
  readonly errorModels?: Readonly<Record<string, PluginModel<ErrorModel>>>;
  /** For a qdisc's `type`. */
  readonly queueDiscs?: Readonly<Record<string, PluginModel<QueueDisc>>>;
  /** For a flow's `congestion: { type }`. */
  readonly congestionControls?: Readonly<Record<string, PluginModel<CongestionControl>>>;
  /** For the `type` of an entry of `routing`. One is made for each IP layer. */
  readonly routingProtocols?: Readonly<Record<string, PluginModel<RoutingProtocol, IpLayer>>>;
  /** For a link's `type`. */
  readonly links?: Readonly<Record<string, PluginModel<readonly NetDevice[], LinkContext>>>;
  /** For a flow's `type`. */
  readonly flows?: Readonly<Record<string, PluginModel<FlowApplications, FlowContext>>>;
  /** Called once the simulation is built, for instance to add probes to its monitor. */
  readonly setUp?: (simulation: Simulation) => void;
}

/** The name of a plug-in's model in a scenario. */
export type ModelName = `${string}/${string}`;
