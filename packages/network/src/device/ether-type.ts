/** The protocol numbers that devices carry for the internet stack. */
export const EtherType = { ipv4: 0x0800, arp: 0x0806, ipv6: 0x86dd } as const;
