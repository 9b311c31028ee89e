/** A scenario to begin with. */
export interface Starter {
  readonly about: string;
  /** The command that runs it, once it is saved as `file`. */
  readonly command: (file: string) => string;
  readonly text: string;
}

const run = (file: string): string => `packetloom run ${file} --html report.html`;

/** The scenarios that `packetloom init` writes, by name. */
export const STARTERS: Readonly<Record<string, Starter>> = {
  dumbbell: {
    about: "Two downloads and a call share one slow link",
    command: run,
    text: `stop: 30s # simulated time
seed: 1 # the same seed gives the same result
nodes: [server1, server2, left, right, client1, client2]

# Each link has its rate and its one-way delay in both directions.
links:
  - { between: [server1, left], rate: 1Gbps, delay: 1ms }
  - { between: [server2, left], rate: 1Gbps, delay: 1ms }
  - between: [left, right] # the bottleneck
    rate: 20Mbps
    delay: 20ms
    queue: 70p # packets; about one round trip of data
    # loss: 0.1%
  - { between: [right, client1], rate: 1Gbps, delay: 1ms }
  - { between: [right, client2], rate: 1Gbps, delay: 1ms }

tcp: { profile: linux } # without this, TCP has ns-3's timers

flows:
  - { type: tcp, from: server1, to: client1, bytes: 20MB, congestion: cubic }
  - { type: tcp, from: server2, to: client2, bytes: 10MB, congestion: bbr, start: 2s }
  - { type: udp, from: server1, to: client2, size: 200, interval: 20ms, stop: 12s }
`,
  },
  wifi: {
    about: "A laptop and a phone download through an access point, and the phone walks away",
    command: run,
    text: `stop: 12s # simulated time
nodes: [server, ap, laptop, phone]

# In metres. With the default power and path loss, a radio reaches about 50 m.
positions: { ap: [0, 0], laptop: [0, 8] }
mobility:
  - at: [phone]
    model: waypoints
    waypoints: [{ time: 0s, position: [5, 0] }, { time: 12s, position: [35, 0] }]

links:
  - { between: [server, ap], rate: 1Gbps, delay: 5ms }
  - type: wifi
    between: [ap, laptop, phone]
    accessPoint: ap
    standard: 802.11n # or 802.11a, b, g, ac or ax
    rateControl: minstrel

tcp: { profile: linux }

# Stations need a moment to join the access point.
flows:
  - { type: tcp, from: server, to: laptop, bytes: 15MB, start: 1s }
  - { type: udp, from: server, to: phone, rate: 4Mbps, start: 1s, stop: 11s }
`,
  },
  "ad-hoc": {
    about: "Twenty moving radios find routes among themselves",
    command: run,
    text: `stop: 60s # simulated time
seed: 1 # motion is random, and the same seed gives the same result
nodes: 20 # they are named n0 to n19

# A radio reaches about 50 m, so packets cross this field in several hops.
mobility:
  - model: random-waypoint
    area: { width: 140, length: 80 } # metres
    speed: { min: 1, max: 3 } # metres per second

links:
  - { type: wifi, between: ["n*"], standard: 802.11a, rate: 6Mbps }

routing: [{ type: aodv }] # or olsr or dsdv, which need about 15 s to find their routes

flows:
  - { type: udp, from: [n0, n1, n2], to: [n10, n11, n12], pattern: pairs, size: 512, interval: 50ms, start: 20s, stop: 58s }
`,
  },
  "data-centre": {
    about: "Random transfers among the 16 hosts of a leaf-spine",
    command: run,
    text: `stop: 1s # simulated time
topology:
  type: leaf-spine # or fat-tree, with k
  leaves: 4
  spines: 2
  hosts: 4 # under each leaf; they are named h0 to h15
  link: { rate: 20Gbps, delay: 5us, queue: 250p }
  accessLink: { rate: 10Gbps, delay: 5us, queue: 250p }
ecmp: true # flows spread over the spines

# TCP's default timers suit round trips that are a thousand times longer.
# With backPressure, a sender waits for its own network card, as a real host does.
tcp: { minRto: 5ms, synTimeout: 5ms, delayedAck: 1ms, backPressure: true }

flows:
  - type: workload
    among: "h*"
    load: 0.4 # each host offers this share of its link's rate
    sizes: { distribution: log-normal, median: 20kB, sigma: 1.2 } # or the path of a file of sizes
    congestion: cubic
    stop: 20ms # well before the run ends, so that all transfers finish
`,
  },
  wan: {
    about: "Real programs talk across a simulated wide-area link, on Linux and with no root",
    command: (file) => `packetloom exec --scenario ${file} -- ping -c 3 server`,
    text: `# The command after -- runs at the node client, and the run lasts as long as that does.
# To start a server first, add: --server 'python3 -m http.server 8000'
stop: 60s # counts only for packetloom run
nodes: [client, router, server]

links:
  - between: [client, router] # a home's line
    rate: 50Mbps
    delay: 10ms # one way
    queue: 200p
    from:
      client: { rate: 10Mbps } # uploads are slower
  - between: [router, server]
    rate: 1Gbps
    delay: 15ms
    loss: 0.1% # in each direction

# Simulated traffic can compete with your programs.
flows:
  - { type: udp, from: server, to: client, rate: 1Mbps, stop: 50s }
`,
  },
};
