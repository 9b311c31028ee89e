import type { Simulation } from "@packetloom/scenario";
export class MemoryWatch {
  constructor(readonly s: Simulation) {}
  check(): void {}
}
