import type { DataRateLike, QueueSizeText, TimeLike } from "@packetloom/core";
import { type IpAddress, UdpTunnel } from "@packetloom/internet";
import { CsmaHelper, ethernetMtu, NETWORK_DEFAULTS, type PointToPointOptions } from "@packetloom/network";
import * as z from "zod";
import type { ModelName } from "../../plugin/plugin.js";
import { quote } from "../../problem.js";
import type { LinkSpec, WireSpec } from "../../scenario.js";
import { integer } from "../../schema/fields.js";
import { linkProperties, optionalQueueDisc } from "../../schema/link-schema.js";
import type { Catalogue } from "../catalogue.js";
import type { LinkEntry, SpecNamed } from "../entries.js";
import { POINT_TO_POINT } from "./point-to-point.js";

/** The keys of a link that has a rate and a delay. */
export function wireFields(models: Catalogue): z.ZodRawShape {
  return { ...linkProperties, qdisc: optionalQueueDisc(models) };
}

export function giveEthernetMtu(link: WireSpec): void {
  link.mtu ??= ethernetMtu("dix", undefined);
}

/** As text, since a small bare number would be doubted. */
function optionsOf({ rate, delay, mtu, queue }: WireSpec): PointToPointOptions {
  return { rate: rate as DataRateLike, delay: delay as TimeLike, mtu, queue: queue as QueueSizeText };
}

export const LINKS: {
  readonly [Name in Exclude<LinkSpec["type"], ModelName>]: LinkEntry<SpecNamed<LinkSpec, "type", Name>>;
} = {
  "point-to-point": POINT_TO_POINT,
  csma: {
    fields: (models) => ({
      ...wireFields(models),
      encapsulation: z.enum(["dix", "llc"]).default(NETWORK_DEFAULTS.encapsulation),
    }),
    complete: (link) => {
      link.mtu ??= ethernetMtu(link.encapsulation, undefined);
    },
    check: ({ encapsulation, mtu }, checker, path) => {
      const most = ethernetMtu("llc", undefined);
      if (encapsulation === "llc" && mtu > most)
        checker.report([...path, "mtu"], `LLC allows at most ${most}`);
    },
    create: (link, { nodes }) =>
      new CsmaHelper({ ...optionsOf(link), encapsulation: link.encapsulation }).install(nodes),
  },
  tunnel: {
    isPointToPoint: true,
    isOverlay: true,
    fields: () => ({ port: integer(1, 65535).default(4754).describe("The UDP port at both ends") }),
    check: ({ between, port }, checker, path) => {
      for (const [at, name] of between.entries()) {
        checker.claimPort("udp", name, port, path);
        if (checker.scenario.links[checker.layout.linksOf(name)[0] ?? -1]?.type === "tunnel")
          checker.report(
            [...path, "between", at],
            `${quote(name)} needs a link before this one, for the tunnel to run over`,
          );
      }
    },
    create: ({ between, port, mtu }, { nodes, network }) =>
      nodes.map((node, end) => {
        const address = network.addressOf(
          between[1 - end] as string,
          network.versions[0] as 4 | 6,
        ) as IpAddress;
        return new UdpTunnel(node, { address, port, mtu }).device;
      }),
  },
};
