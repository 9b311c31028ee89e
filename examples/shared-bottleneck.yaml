# Two TCP transfers and a video stream share one link. Try it with --html.
stop: 20s
nodes: [alice, bob, camera, left, right, server, backup]
links:
  - { between: [alice, left], rate: 100Mbps, delay: 1ms }
  - { between: [bob, left], rate: 100Mbps, delay: 4ms }
  - { between: [camera, left], rate: 10Mbps, delay: 1ms }
  - { between: [left, right], rate: 20Mbps, delay: 15ms, queue: 80p }
  - { between: [right, server], rate: 100Mbps, delay: 1ms }
  - between: [right, backup]
    rate: 100Mbps
    delay: 2ms
    loss: [{ at: backup, model: rate, unit: packet, rate: 0.0005 }]
flows:
  - { type: tcp, from: alice, to: server }
  - { type: tcp, from: bob, to: backup, congestion: newreno, start: 5s }
  - { type: udp, from: camera, to: server, size: 1200, interval: 3ms, start: 8s }
