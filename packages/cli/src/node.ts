export * from "@packetloom/applications/node";
export * from "@packetloom/core/node";
export * from "@packetloom/fd-net-device";
export * from "@packetloom/flow-monitor/node";
export * from "@packetloom/network/node";
export * from "@packetloom/scenario/node";
export * from "@packetloom/sweep";
