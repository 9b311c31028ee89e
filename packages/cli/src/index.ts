import { useWireless } from "@packetloom/scenario/wireless";

export * from "@packetloom/applications";
export * from "@packetloom/core";
export * from "@packetloom/flow-monitor";
export * from "@packetloom/internet";
export * from "@packetloom/manet";
export * from "@packetloom/mobility";
export * from "@packetloom/network";
export * from "@packetloom/report";
export * from "@packetloom/scenario";
export * from "@packetloom/wifi";

useWireless();
