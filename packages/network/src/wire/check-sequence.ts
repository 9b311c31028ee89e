import { writeUint } from "./bytes.js";

/** In bytes. */
export const FCS_SIZE = 4;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** IEEE 802's frame check sequence, of all but the last four bytes, in the order in which it is sent. */
export function checkSequence(frame: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < frame.length - FCS_SIZE; at++)
    crc = (CRC_TABLE[(crc ^ (frame[at] as number)) & 255] as number) ^ (crc >>> 8);
  return ~((crc << 24) | ((crc & 0xff00) << 8) | ((crc >>> 8) & 0xff00) | (crc >>> 24)) >>> 0;
}

/** Fills a frame's last four bytes with the CRC-32 of the others, as Ethernet and Wi-Fi do. */
export function writeCheckSequence(frame: Uint8Array): void {
  writeUint(frame, frame.length - FCS_SIZE, FCS_SIZE, checkSequence(frame));
}
