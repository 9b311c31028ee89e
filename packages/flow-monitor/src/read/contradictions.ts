import type { SavedFlow } from "../result/saved.js";

/** ns-3 prints six digits of a time. */
const ROUNDING = 1e-5;

function exceeds(value: number | null, limit: number | null): boolean {
  return value !== null && limit !== null && value > limit * (1 + ROUNDING);
}

function* countFaults({
  txPackets: sent,
  rxPackets: received,
  lostPackets: lost,
  inFlightPackets: inFlight,
  ...flow
}: SavedFlow): Generator<string> {
  if (received > sent) yield `${received} packets were received, but only ${sent} sent`;
  else if (lost !== null && lost > sent) yield `${lost} packets were lost, but only ${sent} sent`;
  else if (lost !== null && received + lost > sent)
    yield `${received} packets were received and ${lost} lost, but only ${sent} sent`;
  else if (lost !== null && inFlight !== null && received + lost + inFlight !== sent)
    yield `${received} received, ${lost} lost and ${inFlight} in flight do not add up to the ${sent} sent`;
  else if (flow.rxBytes !== null && flow.txBytes !== null && flow.rxBytes > flow.txBytes)
    yield `${flow.rxBytes} bytes were received, but only ${flow.txBytes} sent`;
  const dropped = Object.values(flow.packetsDropped).reduce((total, packets) => total + packets, 0);
  if (lost !== null && dropped > lost) yield `${dropped} packets were dropped, but only ${lost} lost`;
  const binned = flow.delayHistogram?.bins.reduce((total, { count }) => total + count, 0);
  if (binned !== undefined && binned !== received)
    yield `its delay histogram has ${binned} packets, but ${received} were received`;
}

function* timeFaults(flow: SavedFlow): Generator<string> {
  if (exceeds(flow.timeFirstTxPacket, flow.timeLastTxPacket))
    yield "its first packet was sent after its last";
  if (exceeds(flow.timeFirstRxPacket, flow.timeLastRxPacket))
    yield "its first packet was received after its last";
  if (exceeds(flow.timeFirstTxPacket, flow.timeFirstRxPacket))
    yield "a packet was received before any was sent";
  const mean = flow.delaySum === null || flow.rxPackets === 0 ? null : Number(flow.delaySum) / flow.rxPackets;
  if (exceeds(flow.minDelay, mean) || exceeds(mean, flow.maxDelay))
    yield "its mean delay is not between its least and its greatest";
}

/** A sentence for each set of figures that cannot all be true. */
export function* contradictionsIn(flows: readonly SavedFlow[]): Generator<string> {
  const ids = new Set<number>();
  for (const flow of flows) {
    if (ids.has(flow.flowId)) yield `flow ${flow.flowId}: two flows have this id`;
    ids.add(flow.flowId);
    for (const fault of [...countFaults(flow), ...timeFaults(flow)]) yield `flow ${flow.flowId}: ${fault}`;
  }
}
