import type { TimeLike } from "@packetloom/core";
import { MAX_UDP_PAYLOAD } from "@packetloom/internet";
import type { ApplicationOptions } from "@packetloom/network";
import * as z from "zod";
import type { FlowBase } from "../../scenario.js";
import { byteCount, integer, positiveTime } from "../../schema/fields.js";
import type { FlowSite } from "../entries.js";

/** The keys that each of our own flows has. */
export const ipFields = {
  ttl: integer(1, 255).optional().describe("The time to live; by default 64"),
  dontFragment: z
    .boolean()
    .optional()
    .describe("Forbids fragmentation; with TCP, this is path MTU discovery"),
  dscp: integer(0, 63).optional().describe("The differentiated-services code point; by default 0"),
};

export const size = byteCount(0, MAX_UDP_PAYLOAD).describe("Bytes of payload in each packet");
export const interval = positiveTime.describe("The time from one packet to the next");
export const count = integer(1).optional().describe("How many packets; by default no limit");

type SenderOptions = ApplicationOptions &
  Pick<FlowSite, "address" | "localAddress"> &
  Pick<FlowBase, keyof typeof ipFields>;

/** What every one of our senders takes. */
export function senderOptions(
  { start, stop, ttl, dscp, dontFragment }: FlowBase,
  { name, address, localAddress }: FlowSite,
): SenderOptions {
  return {
    start: start as TimeLike,
    stop: stop as TimeLike | undefined,
    name,
    address,
    localAddress,
    ttl,
    dscp,
    dontFragment,
  };
}
