import type { RandomStream } from "@packetloom/core";
import { quote } from "../problem.js";

export type Pairing = [from: string, to: string];

export function allPairs(senders: readonly string[], receivers: readonly string[]): Pairing[] {
  return senders.flatMap((from) => receivers.flatMap((to): Pairing[] => (from === to ? [] : [[from, to]])));
}

/** The first sender to the first receiver, and so on. */
export function pairsInTurn(senders: readonly string[], receivers: readonly string[]): Pairing[] {
  if (senders.length !== receivers.length)
    throw new RangeError(
      `pairs needs as many receivers as senders, and there are ${receivers.length} for ${senders.length}`,
    );
  const lonely = senders.find((name, at) => name === receivers[at]);
  if (lonely !== undefined)
    throw new RangeError(
      `pairs would have ${quote(lonely)} send to itself; list the receivers in another order, or write permutation`,
    );
  return senders.map((from, at) => [from, receivers[at] as string]);
}

/** Each sender to a receiver of its own that is another node, with all such choices equally likely. */
export function permutation(
  senders: readonly string[],
  receivers: readonly string[],
  stream: RandomStream,
): Pairing[] {
  if (senders.length > receivers.length)
    throw new RangeError(
      `a permutation needs a receiver for each sender, and there are ${receivers.length} for ${senders.length}`,
    );
  if (receivers.length === 1 && senders[0] === receivers[0]) return [];
  // At least one shuffle in three leaves no node with itself.
  for (const order = [...receivers]; ; ) {
    for (let at = 0; at < senders.length; at++) {
      const other = at + Math.floor(stream.next() * (order.length - at));
      [order[at], order[other]] = [order[other] as string, order[at] as string];
    }
    if (senders.every((from, at) => from !== order[at]))
      return senders.map((from, at) => [from, order[at] as string]);
  }
}
