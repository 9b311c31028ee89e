plugins: [./dist/index.js]
stop: 10s
nodes: [a, b, relay, sensor]
links:
  - { between: [a, b], rate: 8Mbps, delay: 1ms }
  - { between: [a, relay], rate: 8Mbps, delay: 10ms, queue: 1p, qdisc: { type: demo/small-first } }
  - { between: [relay, b], rate: 8Mbps, delay: 10ms }
  - between: [sensor, a]
    type: demo/slotted
    slot: 4ms
    rate: 1Mbps
    delay: 2ms
    loss: [{ at: a, model: demo/every-nth, n: 10 }]
routing: [{ type: demo/detour, at: [a], to: b, via: relay }]
flows:
  - { type: demo/beacon, from: sensor, to: a, start: 1ms, stop: 5s }
  - { type: tcp, from: a, to: b, bytes: 1000000, start: 1s, congestion: { type: demo/aimd, keep: 0.7 } }
