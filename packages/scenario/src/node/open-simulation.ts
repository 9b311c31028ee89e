import type * as Devices from "@packetloom/fd-net-device";
import { MacAddress, type Node } from "@packetloom/network";
import type { HostDevice } from "../build/network.js";
import { Simulation, type SimulationOptions } from "../build/simulation.js";
import type { HostSpec, Scenario } from "../scenario.js";
import { checkMemoryFor } from "./check-memory.js";
import { loadDevices } from "./load-devices.js";
import { loadWirelessFor } from "./load-wireless.js";

function attach(
  devices: typeof Devices,
  host: HostSpec,
  node: Node,
  onWarning: SimulationOptions["onWarning"],
): HostDevice {
  const { via, device: deviceName, mtu, rxQueueSize, vsysFolder } = host;
  const options = {
    mtu,
    rxQueueSize,
    onWarning,
    address: host.mac === undefined ? undefined : MacAddress.parse(host.mac),
  };
  const theirs = [host.hostAddress ?? []].flat();
  const [tapIpv4, tapIpv6] = [".", ":"].map((mark) =>
    theirs.find((text) => text.includes(":") === (mark === ":")),
  );
  if (via === "emu")
    return new devices.EmuFdNetDeviceHelper({ ...options, deviceName: deviceName as string }).install(node);
  if (via === "tap")
    return new devices.TapFdNetDeviceHelper({
      ...options,
      deviceName,
      modePi: host.pi,
      tapIpv4,
      tapIpv6,
    }).install(node);
  return new devices.PlanetLabFdNetDeviceHelper({
    ...options,
    tapIpv4: tapIpv4 as string,
    vsysFolder,
  }).install(node);
}

/** Builds any scenario, loading what it needs, such as the devices for its `hosts`. Close the simulation when done. Throws a `ScenarioError` if it would not fit in memory. */
export async function openSimulation(
  scenario: Scenario,
  options: Omit<SimulationOptions, "attachHost"> = {},
): Promise<Simulation> {
  checkMemoryFor(scenario);
  await loadWirelessFor(scenario);
  const devices = scenario.hosts.length > 0 ? await loadDevices() : undefined;
  return new Simulation(scenario, {
    ...options,
    attachHost: devices && ((host, node) => attach(devices, host, node, options.onWarning)),
  });
}
