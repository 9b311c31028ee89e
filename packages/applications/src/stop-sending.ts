import { formatTime, nanoseconds, type Time } from "@packetloom/core";
import type { TcpSocket } from "@packetloom/internet";

/** Sending for this much longer than was asked, as a share of the time from start to stop, changes an experiment. */
const NOTABLE_OVERRUN = 0.1;

/** Closes a sender's socket at its stop time, and warns if it goes on sending for long. */
export function stopSending(socket: TcpSocket, startedAt: Time, discards: boolean | undefined): void {
  if (discards) socket.discardAndClose();
  else socket.close();
  const { unsentBytes, node } = socket;
  if (unsentBytes === 0) return;
  const { simulator } = node;
  const stoppedAt = simulator.now;
  const check = simulator.schedule(nanoseconds(NOTABLE_OVERRUN * (stoppedAt - startedAt)), () => {
    if (socket.unsentBytes === 0) return;
    simulator.log.warn(
      "sends-after-stop",
      `a TCP sender on node ${JSON.stringify(node.name)} goes on sending after its stop at ${formatTime(stoppedAt)}, since ${unsentBytes.toLocaleString("en")} bytes were still in its buffer; give the flow discardAtStop: true, or a smaller buffer`,
    );
  });
  // The check must not keep a finished simulation running.
  socket.stateChange.connect(() => socket.unsentBytes === 0 && check.cancel());
}

/** Warns that a transfer was ended by its stop time, since it then looks finished. */
export function warnOfShortTransfer({ node }: TcpSocket, sent: number, wanted: number): void {
  node.simulator.log.warn(
    "transfer-cut-short",
    `a transfer from node ${JSON.stringify(node.name)} was ended by its stop after ${sent.toLocaleString("en")} of ${wanted.toLocaleString("en")} bytes, so its completion time is for that part only; give it a later stop, or none`,
  );
}
