# yaml-language-server: $schema=../packages/scenario/scenario.schema.json
# Two offices share a 3 Mbit/s WAN link that loses 2% of its packets.
stop: 15s
nodes: [camera, phone, branch, headquarters, server]
links:
  - { between: [camera, branch], rate: 100Mbps, delay: 100us }
  - { between: [phone, branch], rate: 100Mbps, delay: 100us }
  - between: [branch, headquarters]
    rate: 3Mbps
    delay: 20ms
    queue: 20p
    loss:
      - { at: headquarters, model: rate, unit: packet, rate: 0.02 }
  - { between: [headquarters, server], rate: 1Gbps, delay: 50us }
flows:
  - { type: udp, from: phone, to: server, size: 160, interval: 20ms, stop: 10s }
  - type: on-off
    from: camera
    to: server
    rate: 4Mbps
    size: 1200
    onTime: { distribution: exponential, mean: 200ms }
    offTime: { distribution: exponential, mean: 300ms }
    stop: 10s
  - { type: echo, from: server, to: phone, size: 64, interval: 500ms, count: 20 }
