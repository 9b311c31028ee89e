import { carriesData } from "../result/filter.js";
import type { SavedFlow } from "../result/saved.js";
import { count } from "./text-layout.js";

/** How many rows stand for a table that would be too long. */
export const FEW_ROWS = 10;

export function shortNote(flows: number): string {
  return `Of ${count(flows)} flows, these are the ${FEW_ROWS} with the most loss and delay. The command lists all with --all-flows.`;
}

/** Positive if `one` is the worse. */
function compare(one: SavedFlow, other: SavedFlow): number {
  return lossOf(one) - lossOf(other) || delayOf(one) - delayOf(other);
}

function lossOf({ lostPackets, txPackets }: SavedFlow): number {
  return (lostPackets ?? 0) / (txPackets || 1);
}

function delayOf({ delaySum, rxPackets }: SavedFlow): number {
  return Number(delaySum ?? 0) / (rxPackets || 1);
}

/** The few items whose flows lost the largest share, and then had the longest delay. Flows that carry data come first. */
export function worstOf<Item>(items: readonly Item[], flowOf: (item: Item) => SavedFlow): Item[] {
  const [withData, others]: [Item[], Item[]] = [[], []];
  for (const item of items) {
    const worst = carriesData(flowOf(item)) ? withData : others;
    const at = worst.findLastIndex((known) => compare(flowOf(known), flowOf(item)) >= 0) + 1;
    if (at === FEW_ROWS) continue;
    worst.splice(at, 0, item);
    worst.splice(FEW_ROWS);
  }
  return [...withData, ...others].slice(0, FEW_ROWS);
}
