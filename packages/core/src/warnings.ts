/** Something that may make a run's figures mislead. */
export interface Warning {
  /** Names its kind, such as `presumed-lost`. A result has at most one warning with each code. */
  readonly code: string;
  /** The cause and the cure, for the first case that was met, and how many more there were. */
  readonly message: string;
  /** How many cases there were. */
  readonly count: number;
}

/** Anything that takes warnings, as a `Simulator` does. */
export interface WarningSink {
  /** Notes `count` cases of the kind `code`. */
  warn(code: string, message: string, count?: number): void;
}

/** With commas for thousands. The first `toLocaleString` would add 20 ms to a run. */
function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Gathers warnings, and keeps one of each kind. */
export class WarningLog implements WarningSink {
  readonly #entries = new Map<string, { readonly message: string; count: number }>();
  readonly #checks: ((sink: WarningSink) => void)[] = [];
  readonly #onFirst: ((message: string) => void) | undefined;

  /** @param onFirst Called with the first message of each kind. */
  constructor(onFirst?: (message: string) => void) {
    this.#onFirst = onFirst;
  }

  /** What it has gathered, in order of first case. */
  get warnings(): Warning[] {
    const found = new WarningLog();
    for (const [code, { message, count }] of this.#entries) found.keep(code, message, count);
    for (const check of this.#checks) check(found);
    return Array.from(found.#entries, ([code, { message, count }]) => ({
      code,
      message: count > 1 ? `${message} (and ${grouped(count - 1)} more like it)` : message,
      count: Math.max(1, count),
    }));
  }

  /** Has `check` asked each time the warnings are read. That suits a state that may yet mend, such as a station with no access point. */
  addCheck(check: (sink: WarningSink) => void): void {
    this.#checks.push(check);
  }

  warn(code: string, message: string, count = 1): void {
    if (this.keep(code, message, count)) this.#onFirst?.(message);
  }

  /** Like {@link warn}, for what the user has been told in another way. Returns true if it is the first of its kind. */
  keep(code: string, message: string, count = 1): boolean {
    const known = this.#entries.get(code);
    if (known) known.count += count;
    else this.#entries.set(code, { message, count });
    return known === undefined;
  }
}
