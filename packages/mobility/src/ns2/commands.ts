import { encodingOf, MAX_TIME } from "@packetloom/core";
import { FARTHEST } from "../vector.js";

/** The most that a movement file may hold. */
export const NS2_LIMITS = { fileBytes: 256 * 2 ** 20, lineLength: 1000, nodes: 1_000_000 } as const;

/** One line of a movement file. `time` is in nanoseconds, and absent for a starting position. */
export type Command = { readonly node: number; readonly line: number } & (
  | {
      readonly kind: "set";
      readonly time: number | undefined;
      readonly axis: "x" | "y" | "z";
      readonly value: number;
    }
  | {
      readonly kind: "setdest";
      readonly time: number;
      readonly x: number;
      readonly y: number;
      readonly speed: number;
    }
);

const TIMED = /^\$ns_?\s+at\s+(\S+)\s+["{](.*)["}]$/;
const ON_NODE = /^\\?\$node_?\((\d+)\)\s+(.*)$/;
/** Ns-2's own generator adds hints for its statistics, and SUMO the starts and stops of its vehicles. */
const NO_MOTION = /^(\\?\$god_?\s|set\s+(god_|opt\()|\\?\$g\(\d+\)\s+(start|stop)$)/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function numberIn(text: string | undefined, name: string, min: number, max: number): number {
  if (text === undefined) throw new RangeError(`${name} is missing`);
  if (!NUMBER.test(text))
    throw new RangeError(`${name} must be a number such as 12.5, not ${JSON.stringify(text)}`);
  const value = Number(text);
  if (value < min || value > max) throw new RangeError(`${name} must be from ${min} to ${max}, not ${text}`);
  return value;
}

function readLine(text: string, line: number): Command | undefined {
  const [, when, inner = text] = TIMED.exec(text) ?? [];
  if (NO_MOTION.test(inner.trim())) return undefined;
  const [, number, rest] = ON_NODE.exec(inner.trim()) ?? [];
  if (rest === undefined)
    throw new RangeError(
      'this is no movement; write $node_(0) set X_ 10, or $ns_ at 1.0 "$node_(0) setdest 20 30 1.5"',
    );
  const node = numberIn(number, "a node's number", 0, NS2_LIMITS.nodes - 1);
  const time =
    when === undefined
      ? undefined
      : Math.round(1e9 * numberIn(when, "the time", 0, Math.floor(MAX_TIME / 1e9)));
  const [verb, first, second, third, extra] = rest.split(/\s+/);
  const coordinate = (word: string | undefined, name: string): number =>
    numberIn(word, name, -FARTHEST, FARTHEST);
  if (verb === "set" && /^[XYZ]_$/.test(first ?? "") && third === undefined) {
    const axis = first?.[0]?.toLowerCase() as "x" | "y" | "z";
    return { kind: "set", node, line, time, axis, value: coordinate(second, axis) };
  }
  if (verb !== "setdest" || extra !== undefined)
    throw new RangeError(
      "after the node, write set X_, Y_ or Z_ and a number, or setdest with x, y and a speed",
    );
  const [x, y] = [coordinate(first, "x"), coordinate(second, "y")];
  return {
    kind: "setdest",
    node,
    line,
    time: time ?? 0,
    x,
    y,
    speed: numberIn(third, "the speed", 0, FARTHEST),
  };
}

/** Reads the lines of a file. Throws a RangeError that names the file and the line. */
export function* commandsIn(content: string | Uint8Array, file: string): Generator<Command> {
  if (content.length > NS2_LIMITS.fileBytes)
    throw new RangeError(`${file}: a movement file may hold ${NS2_LIMITS.fileBytes / 2 ** 20} MiB at most`);
  const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
  let line = 0;
  for (const [, whole = ""] of text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    line++;
    try {
      const hash = whole.indexOf("#");
      const code = (hash < 0 ? whole : whole.slice(0, hash)).trim();
      if (code.length > NS2_LIMITS.lineLength)
        throw new RangeError(`a line may have ${NS2_LIMITS.lineLength} characters at most`);
      const command = code === "" ? undefined : readLine(code.replace(/\s?;$/, "").trim(), line);
      if (command !== undefined) yield command;
    } catch (error) {
      throw new RangeError(`${file}:${line}: ${(error as Error).message}`);
    }
  }
}
