import { checkNetDevice } from "@packetloom/conformance";
import { placeNodes } from "@packetloom/mobility";
import { WIFI_STANDARDS, WifiHelper } from "@packetloom/wifi";
import { expect, test } from "vitest";

test.each(WIFI_STANDARDS)("a radio of %s keeps the rules that users' devices are held to", (standard) => {
  const link = (...nodes) => {
    placeNodes(nodes, { type: "grid", spacing: 5 });
    return new WifiHelper({ standard }).install(nodes);
  };
  expect(() => checkNetDevice(link)).not.toThrow();
});
