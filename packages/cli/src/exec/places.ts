import { UsageError } from "../exit.js";
import type { ExecFlags } from "./flags.js";

/** Where everything runs. */
export interface Places {
  /** Of the last command. */
  readonly at: string;
  readonly servers: readonly (readonly [node: string, command: string])[];
  readonly forwards: readonly (readonly [port: number, node: string])[];
  readonly publications: readonly (readonly [port: number, from: readonly string[]])[];
  /** All of those. */
  readonly nodes: readonly string[];
}

function readPort(flag: string, text: string): [port: number, node: string | undefined] {
  const [, node, digits] = /^(?:(.+)=)?(\d{1,5})$/.exec(text) ?? [];
  if (!(Number(digits) >= 1 && Number(digits) <= 65535))
    throw new UsageError(`${flag} ${text}: write a port from 1 to 65535, or NODE=PORT`);
  return [Number(digits), node];
}

/** Works out the nodes that the flags leave unsaid. */
export function placesOf(flags: ExecFlags, names: readonly string[]): Places {
  const some = names.slice(0, 10).join(", ") + (names.length > 10 ? " and more" : "");
  const check = (flag: string, node: string): string => {
    if (names.includes(node)) return node;
    throw new UsageError(
      `${flag}: ${JSON.stringify(node)} is not among the nodes that can run programs: ${some}`,
    );
  };
  if (flags.at === undefined && !names.includes("client"))
    throw new UsageError(`say with --at where the command is to run: ${some}`);
  const at = check("--at", flags.at ?? "client");
  const others = names.filter((name) => name !== at);
  const far = others.length === 1 ? others[0] : others.find((name) => name === "server");
  const servers = flags.servers.map((text) => {
    const [, node, command] = /^([^=]+)=(.*\S.*)$/s.exec(text) ?? [];
    if (node === undefined || command === undefined)
      throw new UsageError(`--start ${text}: write NODE=COMMAND, such as 'server=iperf3 -s'`);
    return [check("--server or --start", node), command] as const;
  });
  const forwards = (flags.forward ?? []).map((text) => {
    const [port, node = far] = readPort("--forward", text);
    if (node === undefined)
      throw new UsageError(
        `--forward ${text}: say at which node the service is to appear, as in --forward ${others[0] ?? at}=${port}`,
      );
    return [port, check("--forward", node)] as const;
  });
  const publications = (flags.publish ?? []).map((text) => {
    const [port, node] = readPort("--publish", text);
    if (forwards.some(([other]) => other === port))
      throw new UsageError(
        `--publish ${text}: that port is forwarded too, so its connections would go round for ever`,
      );
    return [port, node === undefined ? [at, far ?? at] : [check("--publish", node)]] as const;
  });
  // With one link both ends are real, so that a ping is answered by Linux.
  const ends = flags.scenario === undefined ? names : [];
  const nodes = [
    ...ends,
    at,
    ...servers.map(([node]) => node),
    ...forwards.map(([, node]) => node),
    ...publications.flatMap(([, from]) => from),
  ];
  return { at, servers, forwards, publications, nodes };
}
