import { type Problem, type Scenario, type ScenarioDocument, ScenarioError } from "@packetloom/scenario";
import { type LinkShape, linkScenario, openScenario } from "@packetloom/scenario/node";
import { UsageError } from "../exit.js";
import { monitorWith, withFlags } from "../run-command.js";
import { type ExecFlags, SHAPES, type ShapeName } from "./flags.js";

/** The network that the flags describe, and the files that it was read from. */
export interface ExecNetwork extends Pick<ScenarioDocument, "scenario" | "plugins" | "locate"> {
  readonly inputs: readonly string[];
}

type Way = "" | "up" | "down";

const WAYS: readonly Way[] = ["", "up", "down"];
const NAMES = Object.keys(SHAPES) as ShapeName[];

function shapeOf(flags: ExecFlags, way: Way): LinkShape {
  const keyOf = (name: string): string => (way ? way + name.charAt(0).toUpperCase() + name.slice(1) : name);
  return Object.fromEntries(NAMES.map((name) => [name, flags[keyOf(name) as ShapeName]]));
}

function flagFor(way: Way, name: string): string {
  return `--${way}${way && "-"}${name}`;
}

/** Says what is wrong in the words of the flags. */
function describe({ path, message }: Problem, flags: ExecFlags): string {
  const name = path.find((step) => NAMES.includes(step as ShapeName)) as ShapeName;
  const ways: Way[] = path.includes("server") ? ["down"] : path.includes("client") ? ["up"] : [];
  return `${flagFor(ways.find((way) => shapeOf(flags, way)[name] !== undefined) ?? "", name)}: ${message}`;
}

function ofLink(flags: ExecFlags): Scenario {
  try {
    const scenario = linkScenario({
      ...shapeOf(flags, ""),
      up: shapeOf(flags, "up"),
      down: shapeOf(flags, "down"),
    });
    const { seed = scenario.seed, run = scenario.run } = flags;
    return { ...scenario, seed, run, monitor: monitorWith(scenario.monitor, flags) };
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    throw new UsageError([...new Set(error.problems.map((problem) => describe(problem, flags)))].join("\n"));
  }
}

export async function networkOf(flags: ExecFlags): Promise<ExecNetwork> {
  const { scenario: file } = flags;
  if (file === undefined) {
    const scenario = ofLink(flags);
    const inputs = WAYS.flatMap((way) => shapeOf(flags, way).trace ?? []);
    return { scenario, plugins: [], locate: (problem) => problem, inputs };
  }
  const [shaping] = WAYS.flatMap((way) =>
    NAMES.filter((name) => shapeOf(flags, way)[name] !== undefined).map((name) => flagFor(way, name)),
  );
  if (shaping)
    throw new UsageError(`${shaping} shapes the link that --scenario replaces; write it in ${file}`);
  const document = await openScenario(file, { stop: "10s" });
  const scenario = withFlags(document, flags);
  // A ping is the first thing that people try, so it should show in the table.
  const { icmp = true } = (document.data as Partial<Scenario>).monitor ?? {};
  return {
    ...document,
    scenario: { ...scenario, monitor: { ...scenario.monitor, icmp } },
    inputs: [file, ...(document.namedFiles ?? [])],
  };
}
