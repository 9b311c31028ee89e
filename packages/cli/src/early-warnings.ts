import { type Warning, WarningLog } from "@packetloom/core";
import { formatProblem, type Problem } from "@packetloom/scenario";
import { warn } from "./exit.js";

/** Tells the user of warnings that cannot wait, and remembers which. */
export class EarlyWarnings {
  readonly #codes = new Set<string | undefined>();
  readonly #messages: string[] = [];

  readonly tell = (message: string, code?: string): void => {
    this.#codes.add(code);
    this.#messages.push(message);
    warn(message);
  };

  readonly isTold = ({ code, message }: Warning): boolean =>
    this.#codes.has(code) || this.#messages.some((told) => message.startsWith(told));

  /** Tells of a scenario's warnings, one of each kind, with its place in the file. */
  tellForeseen(warnings: readonly Problem[], locate: (problem: Problem) => Problem): void {
    const foreseen = new WarningLog();
    const shown = new Set<string>();
    for (const warning of warnings) {
      // Finding a place in a long file is slow, and only the first of each kind is shown.
      const code = warning.code ?? warning.message;
      foreseen.keep(code, shown.has(code) ? "" : formatProblem(locate(warning)));
      shown.add(code);
    }
    for (const { code, message } of foreseen.warnings) this.tell(message, code);
  }
}
