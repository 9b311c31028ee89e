import {
  CONGESTION_NAMES,
  type CongestionControl,
  type CongestionName,
  Cubic,
  Dctcp,
  Htcp,
  Hybla,
  Scalable,
  Vegas,
  Veno,
  Westwood,
  Yeah,
} from "@packetloom/internet";
import * as z from "zod";
import type { TcpSpec } from "../../scenario.js";
import { nonNegative, positive, positiveTime, probability, time } from "../../schema/fields.js";
import type { Entry } from "../entries.js";

type ControlClass = new (options: never) => CongestionControl;
type ControlEntry = Entry<{ type: string }, CongestionName | (() => CongestionControl), TcpSpec>;

/** The keys of these are their classes' options, and so are their defaults. */
const OPTIONS: { readonly [Name in CongestionName]?: readonly [ControlClass, Record<string, z.ZodType>] } = {
  cubic: [
    Cubic,
    {
      hystart: z.boolean(),
      ackTrainExit: z.boolean(),
      fastConvergence: z.boolean(),
      renoFriendly: z.boolean(),
    },
  ],
  vegas: [Vegas, { alpha: nonNegative, beta: nonNegative, gamma: nonNegative }],
  dctcp: [Dctcp, { gain: probability }],
  westwood: [Westwood, { gain: probability }],
  hybla: [Hybla, { referenceRtt: positiveTime }],
  veno: [Veno, { beta: nonNegative }],
  scalable: [Scalable, { increase: probability, decrease: probability }],
  yeah: [Yeah, { maxQueue: positive, phi: positive }],
  htcp: [Htcp, { lowSpeedTime: time }],
};

function entryOf(name: CongestionName): ControlEntry {
  const [Control, fields = {}] = OPTIONS[name] ?? [];
  return {
    fields: () => Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.optional()])),
    check: ({ type: _type, ...options }, checker, path) => {
      try {
        if (Control) new Control(options as never);
      } catch (error) {
        checker.report(path, (error as Error).message);
      }
    },
    create: ({ type: _type, ...options }, { renoFriendly, ackTrainExit }) => {
      if (Control === undefined || Object.keys(options).length === 0) return name;
      return () =>
        new Control((name === "cubic" ? { renoFriendly, ackTrainExit, ...options } : options) as never);
    },
  };
}

export const CONGESTION_CONTROLS: Readonly<Record<string, ControlEntry>> = Object.fromEntries(
  CONGESTION_NAMES.map((name) => [name, entryOf(name)]),
);
