import {
  GlobalRouting,
  IpPrefix,
  Ipv4Address,
  Ipv4AddressHelper,
  RoutingProtocol,
} from "@packetloom/internet";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chain, network } from "./network.js";

const diamond = (options) =>
  network(
    4,
    [
      [0, 1],
      [0, 2],
      [1, 3],
      [2, 3],
    ],
    options,
  );

describe("forwarding", () => {
  test("a packet crosses 63 routers, and expires at the 64th", () => {
    const { trace } = chain(66);
    expect(trace(0, "10.0.64.2").at(-1)).toBe("64 delivered");
    expect(trace(0, "10.0.65.2").at(-1)).toBe("64 ttl-expired");
  });

  test("a socket's TTL counts", () =>
    expect(chain(4).trace(0, "10.0.3.2", { ttl: 2 })).toEqual([1, "2 ttl-expired"]));

  test.each(["127.0.0.1", "127.9.9.9", "10.0.1.1"])("%s stays on the node and takes no time", (address) => {
    const { trace, simulator } = chain(2);
    expect([trace(0, address), simulator.now]).toEqual([["0 delivered"], 0]);
  });

  test("a node accepts any of its addresses on any interface", () =>
    expect(chain(3).trace(0, "10.0.2.1")).toEqual(["1 delivered"]));

  test("an interface that is down drops what arrives", () => {
    const { trace, ips, simulator } = chain(3);
    simulator.schedule("100us", () => {
      ips[1].interfaces[1].isUp = false;
    });
    expect(trace(0, "10.0.2.2")).toEqual(["1 interface-down"]);
  });

  test("with no route, a router refuses and a stub host leaves it to its router, as in ns-3", () => {
    const { trace, ips } = chain(3);
    expect([trace(1, "192.0.2.1"), trace(0, "192.0.2.1")]).toEqual([
      ["1 no-route", "refused"],
      ["1 no-route"],
    ]);
    expect(ips[0].findRoutingProtocol(GlobalRouting).reaches(Ipv4Address.parse("192.0.2.1"))).toBe(false);
  });
});

describe("global routing", () => {
  test("takes the fewest hops on any graph, and finds no way between islands", () => {
    const links = fc.array(fc.uniqueArray(fc.nat(9), { minLength: 2, maxLength: 3 }), {
      minLength: 1,
      maxLength: 14,
    });
    fc.assert(
      fc.property(links, (lists) => {
        const { trace, ips } = network(10, lists);
        const hops = new Map([[lists[0][0], 0]]);
        for (const [id, count] of hops) {
          for (const next of lists.filter((list) => list.includes(id)).flat())
            if (!hops.has(next)) hops.set(next, count + 1);
        }
        for (const [id, ip] of ips.entries()) {
          expect(ip.findRoutingProtocol(GlobalRouting).reaches(Ipv4Address.parse("10.0.1.1"))).toBe(
            hops.has(id),
          );
          if (!hops.get(id)) continue;
          const log = trace(id, "10.0.1.1");
          expect([log.length, log.at(-1)]).toEqual([hops.get(id), `${lists[0][0]} delivered`]);
        }
      }),
      { numRuns: 200 },
    );
  });

  test.each([
    ["an interface going down", ({ ips }) => Object.assign(ips[1].interfaces[1], { isUp: false })],
    ["a metric", ({ ips }) => Object.assign(ips[1].interfaces[2], { metric: 2 })],
    ["a node that stops forwarding", ({ ips }) => Object.assign(ips[1], { isForwarding: false })],
  ])("takes the first of equal paths, and follows %s", (_, change) => {
    const world = diamond();
    expect(world.trace(0, "10.0.3.2")).toEqual([1, "3 delivered"]);
    change(world);
    expect(world.trace(0, "10.0.3.2")).toEqual([2, "3 delivered"]);
  });
});

describe("static routing", () => {
  test("the longest prefix wins, then the lowest metric", () => {
    const { trace, ips } = diamond({ globalRouting: false });
    const routes = ips[0].staticRouting;
    for (const id of [1, 2]) ips[id].staticRouting.addRoute({ to: "0.0.0.0/0", gateway: `10.0.${id + 2}.2` });
    expect(trace(0, "10.0.3.2")).toEqual(["0 no-route", "refused"]);
    routes.addRoute({ to: "10.0.0.0/8", gateway: "10.0.1.2", metric: 5 });
    expect(trace(0, "10.0.3.2")[0]).toBe(1);
    routes.addRoute({ to: "10.0.0.0/8", gateway: "10.0.2.2", metric: 4 });
    expect(trace(0, "10.0.3.2")[0]).toBe(2);
    routes.addRoute({ to: "10.0.3.2/32", gateway: "10.0.1.2", metric: 9 });
    expect(trace(0, "10.0.3.2")[0]).toBe(1);
    routes.removeRoutes("10.0.3.2/32");
    expect(trace(0, "10.0.3.2")).toEqual([2, "3 delivered"]);
  });

  test("comes before global routing", () => {
    const { trace, ips, devices } = diamond();
    ips[0].staticRouting.addRoute({ to: "10.0.3.0/24", device: devices[1][0] });
    expect(trace(0, "10.0.3.2")).toEqual([2, "3 delivered"]);
  });

  test("refuses a gateway that is no neighbour", () => {
    expect(() => chain(3).ips[0].staticRouting.addRoute({ to: "0.0.0.0/0", gateway: "10.0.2.2" })).toThrow(
      "none of the node's networks",
    );
  });
});

test("a user's routing protocol is asked for each packet", () => {
  class Alternate extends RoutingProtocol {
    sent = 0;
    route(_destination, header) {
      return header && { interface: this.ip.interfaces[1 + (this.sent++ % 2)] };
    }
  }
  const { trace, ips } = diamond();
  ips[0].addRoutingProtocol(new Alternate(), 10);
  expect([1, 2, 3].map(() => trace(0, "10.0.3.2")[0])).toEqual([1, 2, 1]);
});

describe("addresses", () => {
  test("read back as they are written", () =>
    fc.assert(fc.property(fc.ipV4(), (text) => String(Ipv4Address.parse(text)) === text)));

  test.each(["10.0.1", "10.0.1.256", "10.0.01.1", ""])("%j is refused", (text) => {
    expect(() => Ipv4Address.parse(text)).toThrow("not an IPv4 address");
  });

  test("a prefix holds its network", () => {
    const prefix = IpPrefix.parse("192.168.5.77/22");
    expect(String(prefix.network)).toBe("192.168.4.0");
    expect(["192.168.7.255", "192.168.8.0"].map((text) => prefix.contains(Ipv4Address.parse(text)))).toEqual([
      true,
      false,
    ]);
  });

  test("the helper moves on by the network's size, and no address is given twice", () => {
    const { devices } = chain(3);
    const helper = new Ipv4AddressHelper("172.16.0.252/30");
    expect(devices.flatMap((pair) => helper.assign(pair)).join(" ")).toBe(
      "172.16.0.253 172.16.0.254 172.16.1.1 172.16.1.2",
    );
    expect(() => helper.assign(devices.flat())).toThrow("no room for 4");
    expect(() => new Ipv4AddressHelper().assign(devices[1])).toThrow('node "node0" has it');
  });
});
