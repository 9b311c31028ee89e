import type { Settings } from "../settings.js";

const MOST_WINDOW = 1023;

/** How one class of traffic contends. */
export interface AccessRules {
  /** Slots of silence after SIFS, before the backoff counts. */
  readonly aifsn: number;
  readonly leastWindow: number;
  readonly mostWindow: number;
  /** How long it may keep the medium, in nanoseconds; with 0, for one exchange. */
  readonly txopLimit: number;
}

/** The access classes, from the highest priority down. */
export const VOICE = 0;
export const VIDEO = 1;
export const BEST_EFFORT = 2;
export const BACKGROUND = 3;

/** IEEE 802.11-2020 table 10-1, for each traffic identifier, and then for management. */
export const CLASS_OF_TID: readonly number[] = [
  BEST_EFFORT,
  BACKGROUND,
  BACKGROUND,
  BEST_EFFORT,
  VIDEO,
  VIDEO,
  VOICE,
  VOICE,
  VOICE,
];

/** A beacon goes after PIFS, with no backoff. */
export const BEACON_RULES: AccessRules = { aifsn: 1, leastWindow: 0, mostWindow: 0, txopLimit: 0 };

/** The DCF's one class, or EDCA's four with the defaults of table 9-155. */
export function accessRules({ hasQos, standard: { leastWindow } }: Settings): AccessRules[] {
  const plain = { leastWindow, mostWindow: MOST_WINDOW, txopLimit: 0 };
  if (!hasQos) return [{ ...plain, aifsn: 2 }];
  return [
    { aifsn: 2, leastWindow: leastWindow >> 2, mostWindow: leastWindow >> 1, txopLimit: 2_080_000 },
    { aifsn: 2, leastWindow: leastWindow >> 1, mostWindow: leastWindow, txopLimit: 4_096_000 },
    { ...plain, aifsn: 3 },
    { ...plain, aifsn: 7 },
  ];
}

/** The backoff of one class of traffic. */
export class Contender {
  readonly rules: AccessRules;
  /** The silence that it needs before it counts, in nanoseconds. */
  readonly aifs: number;
  /** Called when its turn has come. Returns false if it has nothing to send after all. */
  readonly begin: () => boolean;
  window: number;
  /** What is left of its backoff. */
  slots = 0;
  /** No slot before this time counts. */
  countFrom = 0;
  isWaiting = false;

  /** The station's retry count, which goes on from one frame to the next if a frame expires. */
  #failures = 0;

  constructor(rules: AccessRules, { standard, slot }: Settings, begin: () => boolean) {
    this.rules = rules;
    this.aifs = standard.sifs + rules.aifsn * slot;
    this.begin = begin;
    this.window = rules.leastWindow;
  }

  reset(): void {
    this.window = this.rules.leastWindow;
    this.#failures = 0;
  }

  /** §10.3.3: the window doubles, until the retry count reaches its limit. */
  widen(retryLimit: number): void {
    if (++this.#failures >= retryLimit) this.reset();
    else this.window = Math.min(2 * this.window + 1, this.rules.mostWindow);
  }
}
