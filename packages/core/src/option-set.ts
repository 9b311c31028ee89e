import { WarningLog, type WarningSink } from "./warnings.js";

/** What an option holds. An `end` is a time at which something stops. */
export type OptionKind = "time" | "end" | "rate" | "other";

/** A plain number below these was almost surely meant in seconds, milliseconds or megabits. */
const LEAST_PLAUSIBLE = { time: 1000, end: 100_000, rate: 1000, other: 0 } as const;

/** What people call an option, mostly after ns-3, and our names for it. */
const SYNONYMS: ReadonlyMap<string, readonly string[]> = new Map([
  ["stop", ["until"]],
  ["stoptime", ["until"]],
  ["duration", ["until", "stop"]],
  ["bandwidth", ["rate"]],
  ["latency", ["delay"]],
  ["maxpackets", ["count"]],
  ["maxsize", ["limit"]],
  ["segmentsize", ["mss"]],
]);

/** For objects that never meet a simulator. It only keeps the console from repeating itself. */
const CONSOLE = new WarningLog((message) => console.warn(`warning: ${message}`));

/** A plug-in's flow hands its whole context to an application, and that includes the nodes at its ends. */
function isContext(name: string, value: unknown): boolean {
  return (name === "from" || name === "to") && typeof value === "object";
}

/** Warns of a plain number that is too small to be meant as nanoseconds or bits per second. */
export function doubtNumber(
  owner: string,
  name: string,
  value: unknown,
  kind: OptionKind,
  sink: WarningSink,
): void {
  if (typeof value !== "number" || !(value > 0 && value < LEAST_PLAUSIBLE[kind])) return;
  const [unit, larger] = kind === "rate" ? ["bps", "Mbps"] : ["ns", kind === "end" ? "s" : "ms"];
  sink.warn(
    // Without the owner, since options pass from a helper to the parts that it makes.
    `bare-number:${name}`,
    `${owner}: ${name} is the bare number ${value}, which is taken as ${value} ${unit}; write it with its unit, as in "${value}${larger}" or "${value}${unit}"`,
    0,
  );
}

/** The options that a class takes. It finds the mistakes that TypeScript would, for callers in plain JavaScript. */
export class OptionSet<Options> {
  /** What each option holds, by name. */
  readonly kinds: Readonly<Record<keyof Options, OptionKind>>;
  readonly #owner: string;

  /** @param owner What messages call the class or the function. */
  constructor(owner: string, kinds: Readonly<Record<keyof Options, OptionKind>>) {
    this.#owner = owner;
    this.kinds = kinds;
  }

  /**
   * Warns of unknown options, and of numbers that lack their unit. Throws a TypeError if `options` is missing.
   * @param sink By default the console.
   * @param isSubclass If true, unknown options pass, since they may be the subclass's own.
   */
  check(options: Options, sink: WarningSink = CONSOLE, isSubclass = false): void {
    const owner = this.#owner;
    if (options === undefined || options === null) throw new TypeError(`${owner} needs ${this.#shape}`);
    if (typeof options !== "object" || Array.isArray(options)) {
      if (!isSubclass)
        sink.warn(
          `unknown-option:${owner}`,
          `${owner} ignores what it was given; it takes ${this.#shape}`,
          0,
        );
      return;
    }
    for (const name of Object.keys(options) as (keyof Options & string)[]) {
      const value = options[name];
      if (Object.hasOwn(this.kinds, name)) {
        const kind = this.kinds[name];
        if (kind !== "other") doubtNumber(owner, name, value, kind, sink);
      } else if (!isSubclass && value !== undefined && !isContext(name, value)) {
        sink.warn(
          `unknown-option:${owner}.${name}`,
          `${owner} has no option ${JSON.stringify(name)}, and ignores it; ${this.#adviceOn(name)}`,
          0,
        );
      }
    }
  }

  /** Only its own options, out of a wider set. */
  pick(options: Options): Options {
    const picked: Partial<Options> = {};
    for (const name in this.kinds) if (options[name] !== undefined) picked[name] = options[name];
    return picked as Options;
  }

  get #shape(): string {
    return `an object of options: { ${Object.keys(this.kinds).join(", ")} }`;
  }

  #adviceOn(name: string): string {
    const known = Object.keys(this.kinds);
    const word = name.toLowerCase();
    const meant =
      SYNONYMS.get(word)?.find((synonym) => known.includes(synonym)) ??
      known.find((other) => word === other.toLowerCase()) ??
      known.find((other) => word.includes(other.toLowerCase()));
    return meant ? `did you mean "${meant}"?` : `its options are ${known.join(", ")}`;
  }
}
