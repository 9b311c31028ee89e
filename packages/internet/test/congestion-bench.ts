import { Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4AddressHelper, TcpListener, TcpSocket } from "@packetloom/internet";
import { createNodes, PointToPointHelper, RateErrorModel } from "@packetloom/network";

export const MSS = 1000;
/** The share of a point-to-point frame that is payload. */
export const PAYLOAD = 1448 / 1502;

/** Feeds a control by hand, with an ACK for each segment. Windows are in segments, and times in milliseconds. */
export class Rounds {
  constructor(control, { window = 10, threshold = window, rtt = 100 } = {}) {
    this.control = control;
    this.rtt = rtt;
    this.state = {
      mss: MSS,
      cwnd: window * MSS,
      ssthresh: threshold * MSS,
      now: 0,
      phase: "open",
      delivered: 0,
      smoothedRtt: rtt * 1e6,
      get bytesInFlight() {
        return this.cwnd;
      },
      get flightSize() {
        return this.cwnd;
      },
    };
    control.start(this.state);
  }

  get window() {
    return this.state.cwnd / MSS;
  }

  /** One round trip's ACKs. Returns by how much the window grew. */
  round({ rtt = this.rtt, acks = Math.round(this.window), marks = 0, grows = true } = {}) {
    const { control, state, window } = this;
    for (let at = 0; at < acks; at++) {
      state.now += (rtt * 1e6) / acks;
      state.delivered += MSS;
      const ack = {
        ackedBytes: MSS,
        deliveredBytes: MSS,
        priorInFlight: acks * MSS,
        rtt: rtt * 1e6,
        deliveryRate: (acks * MSS * 8000) / rtt,
        isCwndLimited: true,
        isRoundStart: at === 0,
        isMarked: at >= acks - marks,
      };
      control.observe(state, ack);
      if (grows) control.grow(state, ack);
    }
    return this.window - window;
  }

  /** Rounds in which the control only watches. */
  hold(count, options) {
    for (let round = 0; round < count; round++) this.round({ ...options, grows: false });
    return this;
  }

  /** Returns the share of the window that is left. */
  reduce(signal = "loss") {
    const { state, window } = this;
    state.cwnd = state.ssthresh = this.control.reduce(state, signal);
    return this.window / window;
  }
}

/** A connection across a fast link and then a bottleneck. `rate` is in Mbit/s, and `rtt` in milliseconds. */
export function bottleneck(
  control,
  { rate = 10, rtt = 40, queue = 100, loss = 0, queueDisc, ...options } = {},
) {
  const simulator = new Simulator();
  const [sender, router, receiver] = createNodes(simulator, 3);
  new InternetStackHelper().install([sender, router, receiver]);
  const addresses = new Ipv4AddressHelper();
  addresses.assign(new PointToPointHelper({ rate: "10Gbps", queue: "10000p" }).install(sender, router));
  const devices = new PointToPointHelper({
    rate: `${rate}Mbps`,
    delay: `${rtt / 2}ms`,
    queue: `${queue}p`,
  }).install(router, receiver);
  if (queueDisc) devices[0].queueDisc = queueDisc;
  const errors = (share) => {
    devices[1].receiveErrorModel = new RateErrorModel({ unit: "packet", rate: share });
  };
  if (loss > 0) errors(loss);
  const [, address] = addresses.assign(devices);
  let received = 0;
  new TcpListener(receiver, {
    ...options,
    localPort: 9,
    congestion: () => new control.constructor(),
    onConnection(accepted) {
      accepted.onData = (bytes) => {
        received += bytes;
      };
    },
  });
  const socket = new TcpSocket(sender, { ...options, congestion: () => control });
  socket.connect(address, 9);
  const rtts = [];
  socket.rttSample.connect((sample) => rtts.push(sample / 1e6));
  return {
    simulator,
    socket,
    devices,
    loseShare: errors,
    /** Makes the sender never run out of data. */
    flood() {
      socket.onWritable = () => socket.write(2 ** 30);
      socket.onWritable();
      return this;
    },
    /** Runs on, and returns the share of the link that it used meanwhile, and the mean round trip. */
    run(seconds) {
      const before = received;
      rtts.length = 0;
      simulator.run({ until: simulator.now + Math.round(seconds * 1e9) });
      return {
        share: (8 * (received - before)) / seconds / (rate * 1e6 * PAYLOAD),
        rtt: rtts.reduce((sum, sample) => sum + sample, 0) / rtts.length,
      };
    },
  };
}
