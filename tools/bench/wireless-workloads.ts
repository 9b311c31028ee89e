import { Node, RandomWaypointMobility, Simulator, type Time } from "packetloom";
import { wirelessCases } from "../ns3/wireless.js";

function namesOf(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `n${at}`);
}

/** 50 stations that saturate one 802.11a channel for 30 s. */
export function contention(): object {
  return { ...wirelessCases().find(({ name }) => name === "contention-50")?.scenario, stop: "30s" };
}

/** 100 AODV nodes that move at up to 20 m/s for 100 s, with 10 flows. Their paths are written out, so that ns-3 has the same. */
export function movingAodv(): object {
  const nodes = namesOf(100);
  const simulator = new Simulator();
  const mobility = nodes.map((name) => {
    const model = new RandomWaypointMobility(new Node(simulator, name), {
      area: { width: 600, length: 1500 },
      speed: { min: 1, max: 20 },
    });
    const waypoints = model
      .track(100e9 as Time, 1000)
      .map(([time, x, y]) => ({ time: `${time}ns`, position: [x, y] }));
    return { at: [name], model: "waypoints", waypoints };
  });
  const radio = {
    standard: "802.11b",
    rate: "2Mbps",
    broadcastRate: "2Mbps",
    propagation: { model: "range", range: "250m" },
  };
  return {
    stop: "100s",
    nodes,
    mobility,
    links: [{ type: "wifi", between: nodes, ...radio }],
    routing: [{ type: "aodv" }],
    flows: nodes.slice(0, 10).map((to, at) => ({
      type: "udp",
      from: `n${10 + at}`,
      to,
      size: 64,
      interval: "250ms",
      start: `${30_000 + 97 * at}ms`,
    })),
  };
}

/** Radios 40 m apart on a grid, of which every second one sends 20 packets a second to the next, for 30 s. */
export function radioField(count: number): object {
  const nodes = namesOf(count);
  const columns = 2 * Math.round(Math.sqrt(count) / 2);
  return {
    stop: "31s",
    nodes,
    placement: [{ type: "grid", spacing: "40m", columns }],
    links: [{ type: "wifi", between: nodes, standard: "802.11a", rate: "6Mbps" }],
    flows: Array.from({ length: count / 2 }, (_, pair) => ({
      type: "udp",
      from: nodes[2 * pair],
      to: nodes[2 * pair + 1],
      size: 512,
      interval: "50ms",
      start: `${(7919 * pair) % 1_000_000}us`,
    })),
  };
}
