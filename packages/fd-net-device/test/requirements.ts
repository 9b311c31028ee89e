import { accessSync, constants, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";

export const BUILT =
  process.env.PACKETLOOM_NATIVE_DIR ||
  fileURLToPath(new URL(`../prebuilds/linux-${process.arch}`, import.meta.url));

export function requireLinux(context) {
  requireSystem(context, existsSync(`${BUILT}/addon.node`), "needs Linux and a C compiler");
}

function canOpenTun() {
  try {
    accessSync("/dev/net/tun", constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function requireNamespaces(context) {
  requireLinux(context);
  const check =
    'PATH="$PATH:/usr/sbin:/sbin"; for tool in ip ping iperf3 curl ethtool python3; do command -v $tool || exit 1; done';
  requireSystem(
    context,
    succeeds("sh", ["-c", check]),
    "needs: apt-get install iproute2 iputils-ping iperf3 curl ethtool python3",
  );
  const flags = process.getuid() === 0 ? [] : ["--map-root-user"];
  requireSystem(
    context,
    canOpenTun() && succeeds("unshare", [...flags, "--net", "--pid", "--fork", "--mount-proc", "true"]),
    "needs network namespaces and /dev/net/tun",
  );
}
