import type { Timer } from "@packetloom/core";
import type { IpInterface } from "@packetloom/internet";
import type { Host } from "../manet-routing.js";
import { encodeOlsr, type OlsrMessage, sizeOf } from "../wire/olsr.js";

/** The IP, UDP and OLSR packet headers. */
const HEADER_BYTES = 32;

/** Holds messages for a random while, so that neighbours do not send in step, and then packs them together (RFC 3626 §3.5). */
export class Outbox {
  readonly #host: Host;
  readonly #mostJitter: number;
  readonly #timer: Timer;
  /** The number of each interface's last packet. */
  readonly #sequences = new Map<IpInterface, number>();
  #waiting: (readonly [message: OlsrMessage, only: IpInterface | undefined])[] = [];

  constructor(host: Host, mostJitter: number) {
    this.#host = host;
    this.#mostJitter = mostJitter;
    this.#timer = host.timer(() => this.flush());
  }

  /** @param only By default it goes out on every interface. */
  add(message: OlsrMessage, only?: IpInterface): void {
    this.#waiting.push([message, only]);
    if (!this.#timer.isPending) this.#timer.start(this.#host.jitter(this.#mostJitter));
  }

  flush(): void {
    this.#timer.cancel();
    const waiting = this.#waiting;
    this.#waiting = [];
    for (const via of this.#host.interfaces()) {
      let messages: OlsrMessage[] = [];
      let size = HEADER_BYTES;
      for (const [message, only = via] of waiting) {
        if (only !== via) continue;
        if (size + sizeOf(message) > via.mtu) {
          this.#send(via, messages);
          [messages, size] = [[], HEADER_BYTES];
        }
        messages.push(message);
        size += sizeOf(message);
      }
      this.#send(via, messages);
    }
  }

  #send(via: IpInterface, messages: readonly OlsrMessage[]): void {
    if (messages.length === 0) return;
    const sequence = (this.#sequences.get(via) ?? -1) + 1;
    this.#sequences.set(via, sequence);
    this.#host.send(via, encodeOlsr(sequence, messages));
  }
}
