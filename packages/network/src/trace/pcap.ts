import { Envelope } from "../device/envelope.js";
import type { NetDevice } from "../device/net-device.js";
import type { Packet } from "../packet/packet.js";
import { EthernetHeader } from "../wire/ethernet.js";

/** Options of a capture. */
export interface PcapOptions {
  /** Whether it also has frames that are for other devices. Default false. */
  readonly promiscuous?: boolean | undefined;
}

const NANOSECOND_MAGIC = 0xa1b23c4d;
const SNAPSHOT_LENGTH = 262144;

function withWords(words: readonly number[], extraBytes: number): Uint8Array {
  const bytes = new Uint8Array(4 * words.length + extraBytes);
  const view = new DataView(bytes.buffer);
  for (const [at, word] of words.entries()) view.setUint32(4 * at, word, true);
  return bytes;
}

function asCaptured(frame: Packet): Packet {
  const envelope = frame.peekHeader(Envelope);
  if (envelope === undefined) return frame;
  const copy = frame.copy();
  copy.addHeader(new EthernetHeader(envelope, { encapsulation: "dix", hasTrailer: false }, copy.size));
  return copy;
}

/**
 * Passes a device's frames to `write` as a pcap file with nanosecond stamps, piece by piece.
 * Returns a function that ends the capture. `PcapHelper`, from the `/node` export, writes files.
 */
export function capturePcap(
  device: NetDevice,
  write: (bytes: Uint8Array) => void,
  { promiscuous = false }: PcapOptions = {},
): () => void {
  const version = 2 + (4 << 16);
  write(withWords([NANOSECOND_MAGIC, version, 0, 0, SNAPSHOT_LENGTH, device.pcapLinkType], 0));
  return (promiscuous ? device.promiscSniffer : device.sniffer).connect((frame) => {
    const { now } = device.simulator;
    const captured = asCaptured(frame);
    const record = withWords([Math.floor(now / 1e9), now % 1e9, captured.size, captured.size], captured.size);
    captured.writeTo(record.subarray(16));
    write(record);
  });
}
