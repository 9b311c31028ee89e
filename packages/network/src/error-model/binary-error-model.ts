import { ErrorModel } from "./error-model.js";

/** Passes the first packet, loses the second, and so on. */
export class BinaryErrorModel extends ErrorModel {
  #lostLast = true;

  protected override doCorrupt(): boolean {
    this.#lostLast = !this.#lostLast;
    return this.#lostLast;
  }

  protected override doReset(): void {
    this.#lostLast = true;
  }
}
