import { carriesData } from "../result/filter.js";
import type { SavedFlow } from "../result/saved.js";
import { count } from "./text-layout.js";

/** How many rows stand for a table that would be too long. */
export const FEW_ROWS = 10;

export function shortNote(flows: number): string {
  return `Of ${count(flows)} flows, these are the ${FEW_ROWS} with the most loss and delay. The command lists all with --all-flows.`;
}

function badnessOf({
  lostPackets,
  txPackets,
  rxPackets,
  delaySum,
}: SavedFlow): [loss: number, delay: number] {
  return [(lostPackets ?? 0) / (txPackets || 1), Number(delaySum ?? 0) / (rxPackets || 1)];
}

/** The few items whose flows lost the largest share, and then had the longest delay. Flows that carry data come first. */
export function worstOf<Item>(items: readonly Item[], flowOf: (item: Item) => SavedFlow): Item[] {
  return items
    .map((item) => ({ item, hasData: Number(carriesData(flowOf(item))), badness: badnessOf(flowOf(item)) }))
    .sort((a, b) => b.hasData - a.hasData || b.badness[0] - a.badness[0] || b.badness[1] - a.badness[1])
    .slice(0, FEW_ROWS)
    .map(({ item }) => item);
}
