/** The keys and list positions that lead to a value, such as `["links", 1, "rate"]`. */
export type ScenarioPath = readonly (string | number)[];

/** A place in a file. Both numbers count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Something wrong or doubtful in a scenario. */
export interface Problem {
  readonly path: ScenarioPath;
  /** The cause and, where there is one, the cure. */
  readonly message: string;
  /** For a warning, its code in the result. */
  readonly code?: string | undefined;
  /** The file's name, if the scenario came from one. */
  readonly file?: string | undefined;
  readonly position?: Position | undefined;
}

const MOST_PROBLEMS_SHOWN = 20;
const LONGEST_QUOTE = 60;

/** A user's value for a message: short, and with control characters escaped. */
export function quote(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "a mapping";
  if (typeof value !== "string") return value === null ? "nothing" : String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

function formatPath(path: ScenarioPath): string {
  const step = (key: string | number): string =>
    typeof key === "string" && /^[\w-]{1,60}$/.test(key) ? `.${key}` : `[${quote(key)}]`;
  return path.map(step).join("").replace(/^\./, "");
}

/** One line, such as `wan.yaml:7:12: links[1].rate: "10mb" is not a data rate; write 10Mbps or 10MB/s`. */
export function formatProblem({ file, position, path, message }: Problem): string {
  const place = [file, position?.line, position?.column].filter((part) => part !== undefined).join(":");
  return [place, formatPath(path), message].filter((part) => part !== "").join(": ");
}

/** A scenario cannot be read or run as it is. The message has a line for each problem. */
export class ScenarioError extends Error {
  override readonly name = "ScenarioError";
  /** The first 20 problems. */
  readonly problems: readonly Problem[];
  /** How many there are in all. */
  readonly problemCount: number;

  constructor(problems: readonly Problem[], problemCount: number = problems.length) {
    const shown = problems.slice(0, MOST_PROBLEMS_SHOWN);
    const rest = problemCount > shown.length ? [`and ${problemCount - shown.length} more`] : [];
    super([...shown.map(formatProblem), ...rest].join("\n"));
    this.problems = shown;
    this.problemCount = problemCount;
  }
}
