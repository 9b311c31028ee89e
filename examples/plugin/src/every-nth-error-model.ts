import { ErrorModel } from "@packetloom/network";

/** Loses every nth packet. */
export class EveryNthErrorModel extends ErrorModel {
  readonly #n: number;
  #seen = 0;

  constructor(n: number) {
    super();
    this.#n = n;
  }

  protected override doCorrupt(): boolean {
    return ++this.#seen % this.#n === 0;
  }

  protected override doReset(): void {
    this.#seen = 0;
  }
}
