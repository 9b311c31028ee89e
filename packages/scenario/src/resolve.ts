import { ethernetMtu } from "@packetloom/network";
import { Catalogue } from "./plugin/catalogue.js";
import type { Plugin } from "./plugin/plugin.js";
import { quote, ScenarioError } from "./problem.js";
import type { LinkSpec, Scenario } from "./scenario.js";
import { crossCheck } from "./schema/cross-check.js";
import { explain } from "./schema/explain.js";
import type { ShapedLink } from "./schema/link-schema.js";
import { scenarioSchema } from "./schema/scenario-schema.js";
import { shapeOf, type TopologySpec } from "./schema/topology-schema.js";
import { DEFAULT_MSS } from "./traffic.js";

const FIRST_PORT = 5000;

let plainSchema: ReturnType<typeof scenarioSchema> | undefined;

function schemaWith(plugins: readonly Plugin[]): ReturnType<typeof scenarioSchema> {
  if (plugins.length > 0) return scenarioSchema(new Catalogue(plugins));
  plainSchema ??= scenarioSchema(new Catalogue([]));
  return plainSchema;
}

function withMtu(link: ShapedLink): LinkSpec {
  if (link.type !== "tunnel")
    link.mtu ??= ethernetMtu(link.type === "csma" ? link.encapsulation : "dix", undefined);
  return link as LinkSpec;
}

function generate(topology: TopologySpec | undefined): { nodes: readonly string[]; links: ShapedLink[] } {
  if (topology === undefined) return { nodes: [], links: [] };
  try {
    const { nodes, links } = shapeOf(topology);
    const { link, accessLink = link } = topology;
    return {
      nodes,
      links: links.map(({ between, isAccess }) => ({
        type: "point-to-point",
        between: [...between],
        loss: [],
        down: [],
        ...(isAccess ? accessLink : link),
      })),
    };
  } catch (error) {
    throw new ScenarioError([{ path: ["topology"], message: (error as Error).message }]);
  }
}

/** Checks a scenario given as plain data, which may use the models of `plugins`, and returns it with defaults filled in. Throws a {@link ScenarioError}. */
export function resolveScenario(data: unknown, plugins: readonly Plugin[] = []): Scenario {
  if (quote(data) !== "a mapping") {
    const message = `a scenario is a mapping with the keys stop, nodes, links and flows, but this is ${quote(data)}`;
    throw new ScenarioError([{ path: [], message }]);
  }
  const named = (data as Partial<Scenario>).plugins;
  if (Array.isArray(named) && named.length > plugins.length)
    throw new ScenarioError([
      {
        path: ["plugins"],
        message: "these are not loaded; read the file with openScenario, or pass the plug-ins in",
      },
    ]);
  const shaped = schemaWith(plugins).safeParse(data, { error: () => "" });
  if (!shaped.success) throw new ScenarioError(explain(shaped.error.issues, data));
  const { $schema: _, topology, ...rest } = shaped.data;
  if (!topology && !rest.nodes)
    throw new ScenarioError([{ path: ["nodes"], message: "is missing; list them, or give a topology" }]);
  const generated = generate(topology);
  const flows = rest.flows.map((flow, at) =>
    flow.type === "ping" ? flow : { ...flow, port: flow.port ?? FIRST_PORT + at },
  );
  const tcp = rest.ip === "dual" ? rest.tcp : { ...rest.tcp, mss: rest.tcp.mss ?? DEFAULT_MSS[rest.ip] };
  const scenario = {
    ...rest,
    nodes: [...(rest.nodes ?? []), ...generated.nodes],
    links: [...rest.links, ...generated.links].map(withMtu),
    flows,
    tcp,
  };
  const problems = crossCheck(scenario);
  if (problems.length > 0) throw new ScenarioError(problems);
  return scenario;
}
