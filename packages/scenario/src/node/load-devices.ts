import type * as Devices from "@packetloom/fd-net-device";

/** The package is optional, and a run without real hosts should not pay for loading it. */
export async function loadDevices(): Promise<typeof Devices> {
  try {
    return await import("@packetloom/fd-net-device");
  } catch (cause) {
    throw new Error("a scenario with hosts needs the package @packetloom/fd-net-device; install it", {
      cause,
    });
  }
}
