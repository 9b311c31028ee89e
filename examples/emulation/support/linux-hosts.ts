// Real Linux hosts for the emulation examples. Each is a network namespace, so no packet touches
// the machine's own interfaces. They need util-linux and iproute2.
import { type ChildProcess, execFile, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readlinkSync } from "node:fs";
import { promisify } from "node:util";

/**
 * Runs this program again in a network of its own, which needs no privilege, and exits with its status.
 * It also gets its own process ids, so whatever it starts ends with it.
 */
export function isolate(): void {
  const network = readlinkSync("/proc/self/ns/net");
  if (process.pid === 1 && process.env.OUTER_NETWORK && process.env.OUTER_NETWORK !== network) {
    // Tools such as ethtool are not on an ordinary user's path.
    process.env.PATH += ":/usr/sbin:/sbin";
    here("ip link set lo up");
    return;
  }
  const flags = [
    ...(process.getuid?.() === 0 ? [] : ["--map-root-user"]),
    "--net",
    "--pid",
    "--mount-proc",
    "--kill-child",
  ];
  const program = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const { status, error } = spawnSync("unshare", [...flags, ...program], {
    stdio: "inherit",
    env: { ...process.env, OUTER_NETWORK: network },
  });
  if (error) console.error(`cannot make a network namespace: ${error.message}`);
  process.exit(status ?? 1);
}

type Command = string | readonly string[];

function words(command: Command): string[] {
  return typeof command === "string" ? command.split(" ") : [...command];
}

/** Runs a command in the simulation's own network, and returns what it prints. No shell is involved. */
export function here(command: Command): string {
  const [program = "", ...args] = words(command);
  return execFileSync(program, args, { encoding: "utf8" });
}

/** Another network namespace. */
export class LinuxHost {
  readonly #holder: ChildProcess;

  private constructor(holder: ChildProcess) {
    this.#holder = holder;
  }

  static async create(): Promise<LinuxHost> {
    const holder = spawn("unshare", ["--net", "sh", "-c", "echo; exec sleep 600"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    await once(holder.stdout, "data");
    holder.stdout.destroy();
    holder.unref();
    return new LinuxHost(holder);
  }

  /** A host at the far end of a cable from the new interface `name`. */
  static async onCable(name: string, ...addresses: string[]): Promise<LinuxHost> {
    const host = await LinuxHost.create();
    here(`ip link add ${name} type veth peer name eth0`);
    here(`ip link set ${name} up`);

    await host.adopt("eth0", ...addresses);
    return host;
  }

  /** A host that takes over a TAP as 10.200.`network`.2, and reaches the rest of 10.200.0.0/16 through .1. */
  static async onTap(name: string, network: number): Promise<LinuxHost> {
    const host = await LinuxHost.create();
    await host.adopt(name, `10.200.${network}.2/24`);
    await host.run(`ip route add 10.200.0.0/16 via 10.200.${network}.1`);
    return host;
  }

  /** Takes over an interface, such as a TAP, and gives it addresses. */
  async adopt(name: string, ...addresses: string[]): Promise<void> {
    here(`ip link set ${name} netns ${this.#holder.pid}`);
    await this.run(`ip link set ${name} up`);
    for (const address of addresses)
      await this.run(`ip address add ${address} dev ${name}${address.includes(":") ? " nodad" : ""}`);
  }

  /** Runs a command there, for at most 100 s, and returns what it prints. */
  async run(command: Command): Promise<string> {
    return (await promisify(execFile)("nsenter", this.#enter(command), { timeout: 100_000 })).stdout;
  }

  /** Starts a server there, and returns once it has printed something. */
  async start(command: Command): Promise<ChildProcess> {
    const server = spawn("nsenter", this.#enter(command), { stdio: ["ignore", "pipe", "inherit"] });
    await once(server.stdout, "data");
    server.stdout.resume();
    return server;
  }

  #enter(command: Command): string[] {
    return ["--target", String(this.#holder.pid), "--net", ...words(command)];
  }
}
