import { spawnSync } from "node:child_process";
import { closeSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { HostInterface } from "./host-interface.js";
import { must, native, nativeFile, PACKAGE_FOLDER, socketPair } from "./native.js";

/** Options of the helpers that need privilege. */
export interface CreatorOptions {
  /**
   * The path of the privileged creator program. By default it is `PACKETLOOM_CREATOR` from the environment,
   * or else where `grant.sh` puts it. It is used only if this process lacks the privilege itself.
   */
  readonly creator?: string | undefined;
}

const GRANTED_CREATOR = "/usr/local/libexec/packetloom-creator";
const EXIT_USAGE = 2;
const EXIT_NO_PRIVILEGE = 77;

type Opened = HostInterface & { readonly mtu: number };

/** Returns what was refused if privilege is lacking, and throws on any other failure. */
function ask(creator: string, args: readonly string[], what: string): Opened | string {
  const [ours, theirs] = socketPair();
  try {
    const { status, stderr, error } = spawnSync(creator, args, {
      stdio: ["ignore", "ignore", "pipe", theirs],
      env: {},
      encoding: "utf8",
      timeout: 10_000,
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === "EACCES")
      return `you may not run ${creator}, which is for one group`;
    if (status === EXIT_NO_PRIVILEGE) return stderr.trim();
    // A copy that was granted its privilege under an earlier version does not know this flag, and works without it.
    if (status === EXIT_USAGE && args.includes("--offloads"))
      return ask(
        creator,
        args.filter((word) => word !== "--offloads"),
        what,
      );
    if (status !== 0) throw new Error(`${what}: ${error?.message ?? stderr.trim()}`);
    const reply = Buffer.alloc(64);
    const [descriptor, length] = must(native().receiveDescriptor(ours, reply), `get ${what} from ${creator}`);
    const [name = "", mtu] = reply.toString("utf8", 0, length).split(" ");
    return { descriptor, name, mtu: Number(mtu) };
  } finally {
    closeSync(ours);
    closeSync(theirs);
  }
}

function advice(refusal: string): string {
  const grant = `sudo sh '${join(PACKAGE_FOLDER, "native", "grant.sh").replaceAll("'", "'\\''")}' GROUP`;
  return [
    `To let a group of yours do this, run once: ${grant}`,
    "Or, with no privilege at all, use packetloom exec, or work in a network of your own: unshare -Urn COMMAND",
    ...(refusal.includes("/dev/net/tun")
      ? ["Either way /dev/net/tun must be open to you, as it is on most systems (mode 0666)."]
      : []),
  ].join("\n");
}

/** Has the creator open a TAP device or a raw socket. `what` names that in errors. */
export function create(args: readonly string[], what: string, options: CreatorOptions): Opened {
  let answer = ask(nativeFile("creator"), args, what);
  const named = options.creator ?? (process.env.PACKETLOOM_CREATOR || undefined);
  if (typeof answer === "string" && (named !== undefined || existsSync(GRANTED_CREATOR)))
    answer = ask(named ?? GRANTED_CREATOR, args, what);
  if (typeof answer === "string") throw new Error(`${what}: ${answer}.\n${advice(answer)}`);
  return answer;
}
