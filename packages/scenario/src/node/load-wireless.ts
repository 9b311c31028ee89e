import { unloadedPlaceIn } from "../catalogue/assemble.js";
import { ScenarioError } from "../problem.js";

/** Rejects if the packages are not installed. */
export async function loadWireless(): Promise<void> {
  (await import("../wireless.js")).useWireless();
}

export async function loadWirelessFor(data: unknown): Promise<void> {
  const path = unloadedPlaceIn(data);
  if (path === undefined) return;
  await loadWireless().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    const message =
      "this needs the packages @packetloom/mobility, @packetloom/wifi and @packetloom/manet; install them";
    throw new ScenarioError([{ path, message }]);
  });
}
