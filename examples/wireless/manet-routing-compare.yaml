# yaml-language-server: $schema=../../packages/scenario/scenario.schema.json
# 50 nodes roam a strip of 300 by 1,500 metres, and ten of them send to ten others. To compare protocols and speeds:
#   packetloom sweep examples/wireless/manet-routing-compare.yaml --vary 'mobility[0].speed=1,10,20' --vary 'routing[0].type=olsr,aodv,dsdv' --runs 5 --out manet
stop: 100s
nodes: 50
mobility:
  - { model: random-waypoint, area: { width: 300m, length: 1500m }, speed: 10 }
links:
  - { type: wifi, between: "n*", standard: 802.11b, rate: 11Mbps, propagation: { model: range, range: 250m } }
routing: [{ type: aodv }]
flows:
  # Random gaps keep the senders from starting their frames in step.
  - type: udp
    from: "n1?"
    to: "n2?"
    pattern: pairs
    size: 64
    interval: { distribution: uniform, min: 200ms, max: 300ms }
    start: 30s
