import { MAX_TIME, type Time } from "@packetloom/core";
import type { Waypoint } from "../models/waypoints.js";
import type { PathPoint } from "../path-mobility.js";
import { along, distanceBetween, type Vector } from "../vector.js";
import { type Command, commandsIn } from "./commands.js";

/** Ends the path at `time`, wherever the node has come to by then. Returns that place. */
function halt(path: PathPoint[], time: number): Vector {
  let last = path.at(-1) as PathPoint;
  let { position } = last;
  if (last.time > time) {
    const goal = path.pop() as PathPoint;
    last = path.at(-1) as PathPoint;
    position = along(last.position, goal.position, (time - last.time) / (goal.time - last.time));
  }
  if (last.time < time) path.push({ time, position });
  return position;
}

function startOf(commands: readonly Command[], file: string): Vector {
  const start: { x?: number; y?: number; z?: number } = {};
  for (const command of commands) {
    if (command.kind !== "set") continue;
    if (command.time === undefined) start[command.axis] = command.value;
  }
  // A node that is first placed later on is there from the beginning.
  for (const command of commands) {
    if (command.kind === "setdest") break;
    start[command.axis] ??= command.value;
  }
  const { x, y, z = 0 } = start;
  if (x !== undefined && y !== undefined) return { x, y, z };
  const { node, line } = commands[0] as Command;
  throw new RangeError(
    `${file}:${line}: node ${node} has no starting position; add $node_(${node}) set ${x === undefined ? "X_" : "Y_"} and a number`,
  );
}

function pathOf(commands: Command[], file: string): Waypoint[] {
  commands.sort((a, b) => (a.time ?? -1) - (b.time ?? -1));
  const path: PathPoint[] = [{ time: 0, position: startOf(commands, file) }];
  for (const command of commands) {
    const { time } = command;
    if (time === undefined) continue;
    const from = halt(path, time);
    if (command.kind === "set") {
      path.push({ time, position: { ...from, [command.axis]: command.value } });
    } else if (command.speed > 0) {
      const goal = { x: command.x, y: command.y, z: from.z };
      const needed = Math.ceil((1e9 * distanceBetween(from, goal)) / command.speed);
      const taken = Math.min(needed, MAX_TIME - time);
      if (taken > 0)
        path.push({
          time: time + taken,
          position: taken < needed ? along(from, goal, taken / needed) : goal,
        });
    }
  }
  return path as { time: Time; position: Vector }[];
}

/**
 * Reads an ns-2 movement file, as SUMO, BonnMotion and setdest write it, in UTF-8 or UTF-16. Returns the waypoints of
 * each node by its number, for a `WaypointMobility`. Throws a RangeError that names `file` and the line.
 */
export function parseNs2Movements(content: string | Uint8Array, file = "movements"): Map<number, Waypoint[]> {
  const byNode = new Map<number, Command[]>();
  for (const command of commandsIn(content, file))
    if (byNode.get(command.node)?.push(command) === undefined) byNode.set(command.node, [command]);
  if (byNode.size === 0) throw new RangeError(`${file}:1: the file places no node`);
  return new Map(
    [...byNode].sort(([a], [b]) => a - b).map(([node, commands]) => [node, pathOf(commands, file)]),
  );
}
