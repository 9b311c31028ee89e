import { formatTime, type IpAddressLike, type Node, Ping } from "packetloom";

/** Has a node ping an address five times in half a second, and prints the replies. */
export function pingAndPrint(node: Node, address: IpAddressLike): void {
  const ping = new Ping(node, { address, interval: "100ms", count: 5, start: "100ms" });
  ping.reply.connect((sequence, rtt, from) =>
    console.log(`reply ${sequence} from ${from} after ${formatTime(rtt)}`),
  );
}
