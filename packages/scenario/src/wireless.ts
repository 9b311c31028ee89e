import { addWireless } from "./catalogue/assemble.js";
import type { ModelSet } from "./catalogue/entries.js";
import { motion } from "./catalogue/wireless/motion.js";
import { ROUTING_PROTOCOLS } from "./catalogue/wireless/routing.js";
import { wifi } from "./catalogue/wireless/wifi.js";

const WIRELESS: ModelSet = { links: { wifi }, routingProtocols: ROUTING_PROTOCOLS, section: motion };

/**
 * Lets scenarios have positions, mobility, Wi-Fi links and ad hoc routing. It needs the packages `@packetloom/mobility`,
 * `@packetloom/wifi` and `@packetloom/manet`. `openScenario` and the package `packetloom` call it for you.
 */
export function useWireless(): void {
  addWireless(WIRELESS);
}
