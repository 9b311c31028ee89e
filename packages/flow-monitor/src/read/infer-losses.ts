import { reasonCodeOf, reasonOf } from "../monitor/reason-codes.js";
import type { DropCounts } from "../result/result.js";
import type { SavedFlow, SavedLoss, SavedProbe } from "../result/saved.js";

/** Works out the losses of flows in a file that has only ns-3's counts. */
export class LossInference {
  readonly #seenByProbes = new Map<number, (DropCounts & { readonly probe: number })[]>();

  constructor(probes: readonly SavedProbe[]) {
    for (const { index, flows } of probes) {
      for (const { flowId, packetsDropped, bytesDropped } of flows) {
        if (Object.keys(packetsDropped).length === 0) continue;
        if (!this.#seenByProbes.has(flowId)) this.#seenByProbes.set(flowId, []);
        this.#seenByProbes.get(flowId)?.push({ probe: index, packetsDropped, bytesDropped });
      }
    }
  }

  lossesOf(flow: Pick<SavedFlow, "flowId" | "classifier" | "lostPackets" | keyof DropCounts>): SavedLoss[] {
    const version = flow.classifier === "Ipv6FlowClassifier" ? 6 : 4;
    const places = this.#seenByProbes.get(flow.flowId) ?? [{ ...flow, probe: null }];
    const losses = places.flatMap(({ probe, packetsDropped, bytesDropped }) =>
      Object.entries(packetsDropped).map(([code, packets]): SavedLoss => {
        const reasonCode = Number(code);
        return {
          reason: reasonOf(reasonCode, version),
          reasonCode,
          probe,
          node: null,
          packets,
          bytes: bytesDropped[reasonCode] ?? null,
        };
      }),
    );
    const packets = losses.reduce((left, loss) => left - loss.packets, flow.lostPackets ?? 0);
    const reason = "presumed-lost";
    return packets > 0
      ? [
          ...losses,
          { reason, reasonCode: reasonCodeOf(reason), probe: null, node: null, packets, bytes: null },
        ]
      : losses;
  }
}
