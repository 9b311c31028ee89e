import type { Command } from "commander";
import { Option } from "commander";
import type { RunFlags } from "../run-command.js";

/** The flags that shape the link: each one's kind of value, and its help. */
export const SHAPES = {
  delay: ["time", "the delay in each direction, such as 25ms"],
  rate: ["rate", "such as 20Mbps; by default 1Gbps"],
  loss: ["share", "the share of packets that is lost in each direction, such as 1%"],
  jitter: ["time", "add up to this much to each packet's delay"],
  duplicate: ["share", "the share of packets that is delivered twice"],
  trace: ["file", "send when this Mahimahi trace says, in place of a rate"],
  queue: ["size", "such as 100p or 64kB; by default what one round trip holds"],
  qdisc: ["name", "fifo, red, pie, codel or fq-codel"],
} as const;

export type ShapeName = keyof typeof SHAPES;

/** The flags of `packetloom exec`. */
export type ExecFlags = RunFlags & {
  readonly [Name in ShapeName | `${"up" | "down"}${Capitalize<ShapeName>}`]?: string;
} & {
  readonly scenario?: string;
  readonly at?: string;
  readonly wait?: string;
  /** As they were given, with `server=` before those of `--server`. */
  readonly servers: readonly string[];
  readonly forward?: readonly string[];
  readonly publish?: readonly string[];
};

export function addShapeFlags(command: Command): void {
  for (const [name, [kind, help]] of Object.entries(SHAPES)) {
    command.option(`--${name} <${kind}>`, help);
    for (const way of ["up", "down"]) command.addOption(new Option(`--${way}-${name} <${kind}>`).hideHelp());
  }
  command.addHelpText(
    "after",
    `
Each flag that shapes the link also has an --up- form, for the direction from
client to server, and a --down- form, as in --up-rate 2Mbps --down-rate 20Mbps.

Examples:
  packetloom exec --delay 25ms -- ping -c 3 server
  packetloom exec --rate 20Mbps --loss 1% --server 'iperf3 -s -1' -- iperf3 -c server
  packetloom exec --delay 100ms --forward 3000 -- curl http://server:3000/`,
  );
}
