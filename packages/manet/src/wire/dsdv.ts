import type { Address } from "../manet-routing.js";
import { bytesOf, wordAt } from "./words.js";

/** DSDV has no port of its own; this is the one for MANET protocols (RFC 5498). */
export const DSDV_PORT = 269;
/** In bytes. */
export const ADVERT_SIZE = 12;
/** The hop count of a broken route. */
export const UNREACHABLE = 0x7fffffff;

/** One route, as its holder tells its neighbours of it. */
export interface Advert {
  readonly destination: Address;
  /** From the neighbour that hears it. */
  readonly hops: number;
  readonly sequence: number;
}

/** The paper fixes no format. An update is a row of adverts, each three 32-bit numbers. */
export function encodeDsdv(adverts: readonly Advert[]): Uint8Array {
  return bytesOf(adverts.flatMap(({ destination, hops, sequence }) => [destination, hops, sequence]));
}

/** Undefined if it is malformed. */
export function decodeDsdv(bytes: Uint8Array): Advert[] | undefined {
  if (bytes.length === 0 || bytes.length % ADVERT_SIZE !== 0) return undefined;
  const adverts: Advert[] = [];
  for (let at = 0; at < bytes.length; at += ADVERT_SIZE) {
    const hops = wordAt(bytes, at + 4);
    if (hops < 1) return undefined;
    adverts.push({ destination: wordAt(bytes, at), hops, sequence: wordAt(bytes, at + 8) });
  }
  return adverts;
}
