import { SweepError, type SweepParameters } from "./types.js";

const PATH = /^[A-Za-z]\w*(\.[A-Za-z]\w*|\[(\d+|\*)\])*$/;

/** Copies what it changes, since YAML's aliases make several places share one value. */
function withValue(
  data: unknown,
  [step, ...rest]: readonly string[],
  value: unknown,
  reached: string,
): unknown {
  if (step === undefined) return value;
  if (step.startsWith("[")) {
    if (!Array.isArray(data)) throw new Error(`the scenario has no list ${reached}`);
    const wanted = step.slice(1, -1);
    if (data.length <= (wanted === "*" ? 0 : Number(wanted)))
      throw new Error(`${reached} has ${data.length} entries, which count from 0`);
    return data.map((item, at) =>
      wanted === "*" || Number(wanted) === at ? withValue(item, rest, value, `${reached}[${at}]`) : item,
    );
  }
  if (data !== undefined && (typeof data !== "object" || data === null || Array.isArray(data)))
    throw new Error(`${reached} is not a mapping`);
  const mapping = (data ?? {}) as Record<string, unknown>;
  return {
    ...mapping,
    [step]: withValue(
      Object.hasOwn(mapping, step) ? mapping[step] : undefined,
      rest,
      value,
      reached ? `${reached}.${step}` : step,
    ),
  };
}

/** A scenario's data with each parameter's value at its path. `[*]` stands for every entry of a list. */
export function varyScenario(scenario: object, parameters: SweepParameters): object {
  return Object.entries(parameters).reduce((data, [path, value]) => {
    try {
      if (!PATH.test(path)) throw new Error("it is no path; write one such as links[1].loss[0].rate");
      if (path === "run") throw new Error("the sweep itself numbers the runs");
      return withValue(data, path.match(/\w+|\[.*?\]/g) ?? [], value, "") as object;
    } catch (error) {
      throw new SweepError(`cannot vary ${path}: ${(error as Error).message}`);
    }
  }, scenario);
}
