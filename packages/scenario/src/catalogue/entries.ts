import type { Workload, WorkloadOptions } from "@packetloom/applications";
import type { Simulator } from "@packetloom/core";
import type {
  CongestionControl,
  CongestionName,
  IpAddress,
  IpLayer,
  RoutingProtocol,
  TcpOptions,
} from "@packetloom/internet";
import type { Application, ErrorModel, NetDevice, Node, QueueDisc } from "@packetloom/network";
import type * as z from "zod";
import type { FlowApplications } from "../build/flows.js";
import type { Network } from "../build/network.js";
import type { ScenarioPath } from "../problem.js";

import type { Scenario, TcpSpec } from "../scenario.js";
import type { Checker } from "../schema/checker.js";
import type { Catalogue } from "./catalogue.js";

/** All that a scenario knows of one model. `Spec` is the model's checked mapping. */
export interface Entry<Spec, Made, Context = undefined> {
  /** Its keys, beside the one that names it and those that its whole kind has. */
  fields(models: Catalogue): z.ZodRawShape;
  /** Reports what is wrong between its keys, or with the rest of the scenario. */
  check?(spec: Spec, checker: Checker, path: ScenarioPath): void;
  create(spec: Spec, context: Context): Made;
}

export interface LinkEntry<Spec>
  extends Entry<Spec, readonly NetDevice[], { nodes: readonly Node[]; network: Network }> {
  /** Whether it joins exactly two nodes, with frames that have no addresses for a bridge to go by. */
  readonly isPointToPoint?: boolean;
  /** Whether it runs over the links before it, and so is made once those have addresses. */
  readonly isOverlay?: boolean;
  /** Fills in the defaults that depend on other keys. */
  complete?(spec: Spec): void;
}

export interface RoutingEntry<Spec> extends Entry<Spec, RoutingProtocol, IpLayer> {
  /** By default it routes both. */
  readonly ipVersion?: 4 | 6;
}

/** What a flow's applications are made from, beside the flow's own keys. */
export interface FlowSite {
  readonly network: Network;
  readonly address: IpAddress;
  /** For a group, the sender's address on the group's link. */
  readonly localAddress?: IpAddress | undefined;
  /** For the sender's random streams. */
  readonly name: string;
  readonly receivers: readonly Application[];
  tcpOptions(): TcpOptions;
}

export interface FlowEntry<Spec> extends Entry<Spec, FlowApplications, FlowSite> {
  /** Whether it takes `rate` or a distribution in place of `interval`. */
  readonly hasSpacing?: boolean;
  /** The address of its group, if it goes to one. */
  groupOf?(spec: Spec, version: 4 | 6): IpAddress;
  /** Makes the receiver, which flows with one port share. */
  listen?(spec: Spec, node: Node, site: { readonly version: 4 | 6; tcpOptions(): TcpOptions }): Application;
}

/** What a workload is made from, beside its own keys. */
export interface WorkloadSite {
  readonly simulator: Simulator;
  readonly options: WorkloadOptions;
  nodesOf(names: string | string[]): Node[];
}

/** An entry of `flows` that stands for many transfers, and has no single sender and receiver. */
export interface WorkloadEntry<Spec> extends Entry<Spec, Workload, WorkloadSite> {
  /** What results call it. Its random streams are named after this too. */
  label(spec: Spec): string;
  /** About how many transfers it starts in `duration` nanoseconds, and their payload. */
  forecast(
    spec: Spec,
    scenario: Scenario,
    duration: number,
  ): { readonly transfers: number; readonly bytes: number };
}

/** Keys at the top of a scenario that a set of models brings along. */
export interface Section {
  readonly fields: z.ZodRawShape;
  /** Writes short forms out, reads the files that it names, and reports what is wrong. */
  resolve(checker: Checker): void;
  /** Called once the nodes exist, and before the links do. */
  build(scenario: Scenario, network: Network): void;
}

/** The entry of each kind of model. */
export interface Entries {
  errorModels: Entry<never, ErrorModel>;
  queueDiscs: Entry<never, QueueDisc>;
  congestionControls: Entry<never, CongestionName | (() => CongestionControl), TcpSpec>;
  routingProtocols: RoutingEntry<never>;
  links: LinkEntry<never>;
  flows: FlowEntry<never>;
  workloads: WorkloadEntry<never>;
}

export type Kind = keyof Entries;

/** Models by the names that scenarios call them: our wired ones, our wireless ones, or one plug-in's. */
export type ModelSet = { readonly [Of in Kind]?: Readonly<Record<string, Entries[Of]>> } & {
  readonly section?: Section;
};

/** An entry for each member of a union of specs, by the value under its `Tag`. */
export type SpecNamed<Spec, Tag extends keyof Spec, Name> = Spec extends unknown
  ? Name extends Spec[Tag]
    ? Spec
    : never
  : never;
