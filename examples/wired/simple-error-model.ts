// Three error models along one path, each heard through its device's phyRxDrop.
//
//   sender ──(list)── left ──(rate)── right ──(burst)── receiver
import {
  BurstErrorModel,
  ConstantRateSource,
  createNodes,
  type ErrorModel,
  InternetStackHelper,
  Ipv4AddressHelper,
  ListErrorModel,
  type Node,
  PacketSink,
  PointToPointHelper,
  RateErrorModel,
  Simulator,
} from "packetloom";

const simulator = new Simulator({ seed: 1 });
const nodes = createNodes(simulator, ["sender", "left", "right", "receiver"]);
const [sender, left, right, receiver] = nodes;
new InternetStackHelper().install(nodes);
const addresses = new Ipv4AddressHelper();

/** Links two nodes, and returns the list that the uids lost on the way will go into. */
function lossyLink(from: Node, to: Node, model: ErrorModel): number[] {
  const devices = new PointToPointHelper({ rate: "5Mbps", delay: "2ms" }).install(from, to);
  addresses.assign(devices);
  const lost: number[] = [];
  devices[1].receiveErrorModel = model;
  devices[1].phyRxDrop.connect((frame) => lost.push(frame.uid));
  return lost;
}

const listed = lossyLink(sender, left, new ListErrorModel({ packets: [11, 17] }));
const random = lossyLink(left, right, new RateErrorModel({ unit: "packet", rate: 0.01 }));
const bursts = lossyLink(right, receiver, new BurstErrorModel({ rate: 0.01 }));

new ConstantRateSource(sender, { address: "10.0.3.2", port: 9, size: 210, interval: "1ms", count: 10_000 });
const sink = new PacketSink(receiver, { port: 9 });
simulator.run();

console.log(`list:     lost uids ${listed.join(" and ")}`);
console.log(`rate:     lost ${random.length}`);
console.log(`burst:    lost ${bursts.length}, first ${bursts.slice(0, 8).join(" ")}`);
console.log(`received: ${sink.receivedPackets} of 10000`);
