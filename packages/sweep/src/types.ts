import type { TimeLike, Warning } from "@packetloom/core";
import type { FlowMonitorResult } from "@packetloom/flow-monitor";
import type { Estimate } from "@packetloom/report";

/** A value that a parameter takes. */
export type ParameterValue = string | number | boolean;

/** One value for each parameter. */
export type SweepParameters = Readonly<Record<string, ParameterValue>>;

/** One run of a sweep. */
export interface SweepRun {
  readonly parameters: SweepParameters;
  /** The run number, for `new Simulator({ run })`. Every combination of values gets the same numbers. */
  readonly run: number;
}

/** What a run gives: a monitor's result, or figures of your own by name. */
export type RunOutput = FlowMonitorResult | Readonly<Record<string, number | null>>;

/** The default export of a program that is swept. */
export type SweepProgram = (run: SweepRun) => RunOutput | Promise<RunOutput>;

/** How far a sweep is. Each is a number of runs. */
export interface SweepProgress {
  /** Finished or failed, with the `reused`. */
  readonly done: number;
  /** Found in the folder. */
  readonly reused: number;
  readonly total: number;
}

/** What to sweep, and how. Give either `scenario` or `program`. */
export interface SweepOptions {
  /** A scenario as plain data, such as the `data` from `loadScenario`. */
  readonly scenario?: object | undefined;
  /** Where the scenario's plug-ins are looked up from. By default the working directory. */
  readonly pluginFolder?: string | undefined;
  /** The path or URL of a JavaScript module whose default export is a {@link SweepProgram}. */
  readonly program?: string | URL | undefined;
  /** Each parameter's values. Every combination is run. For a scenario, a name is a path such as `links[1].rate`. */
  readonly vary?: Readonly<Record<string, readonly ParameterValue[]>> | undefined;
  /** How many runs each combination gets. Default 1. */
  readonly runs?: number | undefined;
  /** The folder for the results. Runs that are already there are not done again. */
  readonly out: string;
  /** How many threads work at once. By default one for each core. */
  readonly workers?: number | undefined;
  /** Runs on Slurm and not here. */
  readonly slurm?:
    | {
        /** Passed on to `sbatch`. */
        readonly sbatchOptions?: readonly string[] | undefined;
        /** The most tasks in the job array, which share the runs. By default the cluster's limit. */
        readonly maxTasks?: number | undefined;
        /** The most tasks that run at once. By default the cluster decides. */
        readonly maxRunning?: number | undefined;
        /** How long a new file may take to show on another machine, on the wall clock. Default 60 s, as for NFS. */
        readonly fileDelay?: TimeLike | undefined;
      }
    | undefined;
  /** The heading of the page. */
  readonly name?: string | undefined;
  /** Ends the sweep early. Finished runs stay. */
  readonly signal?: AbortSignal | undefined;
  /** Called before any run, with what can be foreseen, such as that a run will take days. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  readonly onProgress?: ((progress: SweepProgress) => void) | undefined;
}

/** One metric's mean over the runs of one combination. Times are nanoseconds, and rates are bits per second. */
export interface SweepMean extends Estimate {
  readonly parameters: SweepParameters;
  /** `all` for all flows that carry data, or such as `client > server udp/5000`. */
  readonly flow: string;
  readonly metric: string;
  /** How many runs had the metric. */
  readonly runs: number;
  /** How many were to have it. If that is more, the mean rests on only some of them, and the result has a warning. */
  readonly totalRuns: number;
}

/** A run that gave no result. */
export interface SweepFailure extends SweepRun {
  readonly message: string;
}

/** What a sweep found. The same is in its folder. */
export interface SweepResult extends SweepProgress {
  readonly means: readonly SweepMean[];
  readonly failures: readonly SweepFailure[];
  /** One of each kind that its runs gave, and those about its means. */
  readonly warnings: readonly Warning[];
}

/** A sweep cannot be run as it was asked for. */
export class SweepError extends Error {
  override readonly name = "SweepError";
}
