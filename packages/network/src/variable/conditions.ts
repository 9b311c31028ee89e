import {
  checkNumber,
  type DataRate,
  type DataRateLike,
  OptionSet,
  RandomVariable,
  type TimeLike,
  toDataRate,
  toSeconds,
  toTime,
  UniformRandomVariable,
  type WarningSink,
} from "@packetloom/core";

/** What one direction of a link is like at one time. */
export interface LinkConditions {
  /** How fast it sends. */
  readonly rate?: DataRateLike | undefined;
  /** How long a bit takes to cross. Default 0. */
  readonly delay?: TimeLike | undefined;
  /** Added to each frame's delay: a random variable in seconds, or the top of a uniform draw from 0. A draw below 0 counts as 0. */
  readonly jitter?: TimeLike | RandomVariable | undefined;
  /** Delays a share of the frames, from 0 to 1, by a further time. Others overtake those. */
  readonly holdBack?: { readonly chance: number; readonly by: TimeLike } | undefined;
  /** The share of the frames that is delivered twice, from 0 to 1. */
  readonly duplicate?: number | undefined;
}

/** New conditions from a time on, counted from the start of the simulation. Those that it leaves out stay. */
export interface LinkChange extends LinkConditions {
  readonly time: TimeLike;
}

export const CONDITION_KINDS = {
  rate: "rate",
  delay: "time",
  jitter: "time",
  holdBack: "other",
  duplicate: "other",
} as const;

const CHANGE = new OptionSet<LinkChange>("A link's change", { ...CONDITION_KINDS, time: "end" });
const HOLD_BACK = new OptionSet<{ chance: number; by: TimeLike }>("holdBack", {
  chance: "other",
  by: "time",
});

/** The conditions from `start` to the next phase. Times are in nanoseconds. */
export interface Phase {
  readonly start: number;
  /** Undefined while a trace says when to send. */
  readonly rate: DataRate | undefined;
  /** Undefined for the channel's. */
  readonly delay: number | undefined;
  readonly jitter: RandomVariable | undefined;
  readonly holdBackChance: number;
  readonly holdBackTime: number;
  readonly duplicateChance: number;
}

function toJitter(jitter: TimeLike | RandomVariable): RandomVariable | undefined {
  if (jitter instanceof RandomVariable) return jitter;
  const max = toSeconds(toTime(jitter));
  return max > 0 ? new UniformRandomVariable({ min: 0, max }) : undefined;
}

function changed(before: Phase, start: number, conditions: LinkConditions, sink: WarningSink): Phase {
  const { rate, delay, jitter, holdBack, duplicate } = conditions;
  if (holdBack !== undefined) HOLD_BACK.check(holdBack, sink);
  return {
    start,
    rate: rate === undefined ? before.rate : toDataRate(rate),
    delay: delay === undefined ? before.delay : toTime(delay),
    jitter: jitter === undefined ? before.jitter : toJitter(jitter),
    holdBackChance: holdBack ? checkNumber("holdBack.chance", holdBack.chance, 0, 1) : before.holdBackChance,
    holdBackTime: holdBack ? toTime(holdBack.by) : before.holdBackTime,
    duplicateChance: checkNumber("duplicate", duplicate ?? before.duplicateChance, 0, 1),
  };
}

const PLAIN: Phase = {
  start: 0,
  rate: undefined,
  delay: undefined,
  jitter: undefined,
  holdBackChance: 0,
  holdBackTime: 0,
  duplicateChance: 0,
};

/** In order of time. The first starts at 0. */
export function phasesOf(first: LinkConditions, changes: readonly LinkChange[], sink: WarningSink): Phase[] {
  for (const change of changes) CHANGE.check(change, sink);
  const phases = [changed(PLAIN, 0, first, sink)];
  for (const change of changes.toSorted((a, b) => toTime(a.time) - toTime(b.time)))
    phases.push(changed(phases.at(-1) as Phase, toTime(change.time), change, sink));
  return phases;
}
