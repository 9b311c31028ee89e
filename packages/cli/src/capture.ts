import { FileError } from "@packetloom/core/node";
import { PcapHelper } from "@packetloom/network/node";
import type { Simulation } from "@packetloom/scenario";
import { say, UsageError } from "./exit.js";

/** The captures of `--pcap`. They give way to the results: if the disk fills, they are given up, and the run goes on. */
export class Capture {
  readonly #helper: PcapHelper;
  #isLost = false;

  constructor(folder: string, { links, hosts }: Pick<Simulation, "links" | "hosts">) {
    try {
      this.#helper = new PcapHelper(folder);
      this.#helper.enable([...links.flat(), ...hosts]);
    } catch (error) {
      throw error instanceof FileError ? new UsageError(`--pcap: ${error.message}`) : error;
    }
    this.#helper.onFailure = ({ message }): void => void this.giveUp(message);
  }

  /** Removes what has been captured. Returns false if that was gone already. */
  giveUp(cause: string): boolean {
    if (this.#isLost) return false;
    this.#isLost = true;
    this.#helper.discard();
    say(`packetloom: --pcap: ${cause}; the captures are given up, and the results are not affected`);
    return true;
  }

  /** Puts the files in place. Returns false if there are none. */
  close(): boolean {
    try {
      this.#helper.close();
    } catch (error) {
      this.giveUp((error as Error).message);
    }
    return !this.#isLost;
  }
}
