# A 20 Mbit/s WAN with 1% loss between two TAP devices. wan-between-hosts.ts gives each to a Linux host.
stop: 60s
realtime: true
nodes: [west, east]
links:
  - between: [west, east]
    rate: 20Mbps
    delay: 10ms
    loss: [{ at: east, model: rate, unit: packet, rate: 0.01 }]
hosts:
  - { node: west, via: tap, device: tap1, address: 10.200.1.1/24 }
  - { node: east, via: tap, device: tap2, address: 10.200.2.1/24 }
