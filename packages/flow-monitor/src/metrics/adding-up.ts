import type { SavedFlow } from "../result/saved.js";

/** Reads a number from a flow. Null and undefined both mean that it is unknown. */
export type Field = (flow: SavedFlow) => number | bigint | null | undefined;
/** Makes one number of several flows; null if there is none. */
export type Total = (flows: readonly SavedFlow[]) => number | null;

/** Null if any part is unknown. */
export function sum(field: Field): Total {
  return (flows) => {
    let total = 0;
    for (const flow of flows) total += Number(field(flow) ?? Number.NaN);
    return Number.isNaN(total) ? null : total;
  };
}

/** The known values, in order. */
export function known(flows: readonly SavedFlow[], field: Field): number[] {
  const values: number[] = [];
  for (const flow of flows) {
    const value = field(flow);
    if (value !== null && value !== undefined) values.push(Number(value));
  }
  return values;
}

function overKnown(field: Field, combine: (values: readonly number[]) => number): Total {
  return (flows) => {
    const values = known(flows, field);
    return values.length === 0 ? null : combine(values);
  };
}

/** Over the flows that have it, as only TCP's have retransmissions. */
export function sumOfKnown(field: Field): Total {
  return overKnown(field, (values) => values.reduce((total, value) => total + value));
}

export function meanOfKnown(field: Field): Total {
  return overKnown(field, (values) => values.reduce((total, value) => total + value) / values.length);
}

export function highest(field: Field): Total {
  return overKnown(field, (values) => values.reduce((most, value) => Math.max(most, value)));
}

export function ratio(amount: Total, over: Total, scale = 1): Total {
  return (flows) => {
    const [part, whole] = [amount(flows), over(flows)];
    return part !== null && whole !== null && whole > 0 ? (part * scale) / whole : null;
  };
}

export function rounded(total: Total): Total {
  return (flows) => {
    const value = total(flows);
    return value === null ? null : Math.round(value);
  };
}

const lastReceipt = highest((flow) => flow.timeLastRxPacket);
const beforeFirstSending = highest(({ timeFirstTxPacket: time }) => (time === null ? null : -time));

/** Bits per second, from the first packet sent to the last received. Flows that received nothing have a rate too: zero. */
export function rateOf(bytes: Field): Total {
  const received = sum((flow) => (flow.rxPackets === 0 ? 0 : bytes(flow)));
  const rate = ratio(
    received,
    (flows) => (lastReceipt(flows) ?? Number.NaN) + (beforeFirstSending(flows) ?? Number.NaN),
    8e9,
  );
  return (flows) => (flows.every((flow) => flow.rxPackets === 0) ? 0 : rate(flows));
}

/** Jain's index, over the flows whose share is known. */
export function fairness(share: Field): Total {
  return (flows) => {
    const values = known(flows, share);
    const total = values.reduce((all, value) => all + value, 0);
    const squares = values.reduce((all, value) => all + values.length * value ** 2, 0);
    return squares > 0 ? total ** 2 / squares : null;
  };
}
