import { milliseconds, Simulator } from "@packetloom/core";
import { type ErrorModel, Packet } from "@packetloom/network";
import { checkRules, demand, demandSame, repeatable } from "./rules.js";

const PACKETS = 2000;

/** Shows a model a packet each millisecond, of real bytes and of none in turn. */
function trial(model: ErrorModel): { verdicts: boolean[]; growth: number } {
  const simulator = new Simulator();
  model.attach(simulator, "trial");
  const outcome = { verdicts: [] as boolean[], growth: 0 };
  for (let at = 0; at < PACKETS; at++) {
    simulator.schedule(milliseconds(at), () => {
      const size = (at * 37) % 1500;
      const packet = new Packet(simulator, at % 2 ? size : new Uint8Array(size));
      outcome.verdicts.push(model.isCorrupt(packet));
      outcome.growth += Math.abs(packet.size - size);
    });
  }
  simulator.run();
  return outcome;
}

/** Throws a `ConformanceError` unless the error models that `make` gives keep the rules. */
export function checkErrorModel(make: () => ErrorModel): void {
  checkRules("error model", {
    ...repeatable(() => trial(make())),
    "it answers true or false, and keeps a packet's size"(): void {
      const { verdicts, growth } = trial(make());
      demand(
        verdicts.every((verdict) => typeof verdict === "boolean"),
        "an answer was something else",
      );
      demandSame(growth, 0, "bytes added or taken");
    },
    "it loses nothing while disabled"(): void {
      const model = make();
      model.disable();
      demandSame(trial(model).verdicts.filter(Boolean).length, 0, "packets lost");
    },
  });
}
