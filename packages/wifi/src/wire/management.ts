import { type AccessRules, accessRules, BACKGROUND, BEST_EFFORT, VIDEO, VOICE } from "../access/contender.js";
import { type Management, WINDOW } from "../frame.js";
import type { Settings } from "../settings.js";
import { littleEndian } from "./little-endian.js";

const TIME_UNIT = 1_024_000;
/** In nanoseconds. */
export const BEACON_INTERVAL = 100 * TIME_UNIT;

const ELEMENT = { ssid: 0, rates: 1, trafficMap: 5, edca: 12, moreRates: 50 } as const;
const BLOCK_ACK_CATEGORY = 3;

function element(id: number, content: readonly number[]): number[] {
  return [id, content.length, ...content];
}

function rateElements({ standard, basicRates }: Settings): number[] {
  const rates = standard.legacyRates.map(
    (rate) => rate.bitRate / 500_000 + (basicRates.includes(rate) ? 0x80 : 0),
  );
  return [
    ...element(ELEMENT.rates, rates.slice(0, 8)),
    ...(rates.length > 8 ? element(ELEMENT.moreRates, rates.slice(8)) : []),
  ];
}

function edcaElement(settings: Settings): number[] {
  if (!settings.hasQos) return [];
  const rules = accessRules(settings);
  const records = [BEST_EFFORT, BACKGROUND, VIDEO, VOICE].flatMap((kind, index) => {
    const { aifsn, leastWindow, mostWindow, txopLimit } = rules[kind] as AccessRules;
    return [
      aifsn | (index << 5),
      Math.log2(leastWindow + 1) | (Math.log2(mostWindow + 1) << 4),
      ...littleEndian(txopLimit / 32_000, 2),
    ];
  });
  return element(ELEMENT.edca, [0, 0, ...records]);
}

function bodyOf(message: Management, settings: Settings, now: number): number[] {
  const hasShortSlot = settings.slot < settings.standard.slot;
  const capabilities = littleEndian(1 | (settings.hasQos ? 0x200 : 0) | (hasShortSlot ? 0x400 : 0), 2);
  const name = "ssid" in message ? element(ELEMENT.ssid, [...new TextEncoder().encode(message.ssid)]) : [];
  // Immediate block ACKs, for one traffic identifier, over a whole window.
  const agreement = "tid" in message ? littleEndian(2 | (message.tid << 2) | (WINDOW << 6), 2) : [];
  switch (message.kind) {
    case "beacon": {
      const fixed = [
        ...littleEndian(Math.floor(now / 1000), 8),
        ...littleEndian(BEACON_INTERVAL / TIME_UNIT, 2),
        ...capabilities,
      ];
      return [
        ...fixed,
        ...name,
        ...rateElements(settings),
        ...element(ELEMENT.trafficMap, [0, 1, 0, 0]),
        ...edcaElement(settings),
      ];
    }
    case "association-request":
      return [...capabilities, 1, 0, ...name, ...rateElements(settings)];
    case "association-response":
      return [
        ...capabilities,
        0,
        0,
        ...littleEndian(0xc000 | message.id, 2),
        ...rateElements(settings),
        ...edcaElement(settings),
      ];
    case "add-block-ack-request":
      return [
        BLOCK_ACK_CATEGORY,
        0,
        1,
        ...agreement,
        0,
        0,
        ...littleEndian((message.sequence % 4096) << 4, 2),
      ];
    case "add-block-ack-response":
      return [BLOCK_ACK_CATEGORY, 1, 1, 0, 0, ...agreement, 0, 0];
  }
}

/** The body of a management frame (IEEE 802.11-2020 §9.3.3 and §9.6.4). `now` is in nanoseconds. */
export function managementBody(message: Management, settings: Settings, now: number): Uint8Array {
  return Uint8Array.from(bodyOf(message, settings, now));
}
