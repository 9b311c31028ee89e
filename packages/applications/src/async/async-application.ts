import { formatTime, OptionSet, type RandomStream, type Simulator, type TimeLike } from "@packetloom/core";
import {
  type IpAddressLike,
  type TcpListenerOptions,
  TcpSocket,
  type TcpSocketOptions,
} from "@packetloom/internet";
import { Application, type ApplicationOptions, Node } from "@packetloom/network";
import { AsyncListener } from "./async-listener.js";
import { AsyncSocket } from "./async-socket.js";
import { StoppedError, Waiters } from "./waiters.js";

/** What an async application works with. Its functions can be taken apart from it. */
export interface AsyncContext {
  readonly node: Node;
  readonly simulator: Simulator;
  /** Waits for a length of simulated time. */
  readonly sleep: (duration: TimeLike) => Promise<void>;
  /** Opens a TCP connection. */
  readonly connect: (
    address: IpAddressLike,
    port: number,
    options?: TcpSocketOptions,
  ) => Promise<AsyncSocket>;
  /** Listens for TCP connections. */
  readonly listen: (
    port: number,
    options?: Omit<TcpListenerOptions, "localPort" | "onConnection">,
  ) => AsyncListener;
  /** Runs a task beside this one. If it rejects, the run fails. */
  readonly spawn: (task: () => Promise<unknown>) => void;
  /** This application's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  readonly openStream: (purpose: string) => RandomStream;
}

const OPTIONS = new OptionSet<ApplicationOptions>("AsyncApplication", {
  name: "other",
  start: "time",
  stop: "end",
});

/** An async function as an application, on simulated time. It needs `runAsync`, which rejects if the function does. */
export class AsyncApplication extends Application {
  readonly #program: (context: AsyncContext) => Promise<unknown>;
  readonly #waiters: Waiters;
  /** What must be ended at the stop time. */
  readonly #enders = new Set<() => void>();

  constructor(
    node: Node,
    program: (context: AsyncContext) => Promise<unknown>,
    options: ApplicationOptions = {},
  ) {
    OPTIONS.check(
      options,
      Node.check(node, "AsyncApplication").simulator.log,
      new.target !== AsyncApplication,
    );
    super(node, options);
    this.#program = program;
    this.#waiters = new Waiters(this.simulator);
  }

  protected override onStart(): void {
    const { node, simulator } = this;
    const context: AsyncContext = {
      node,
      simulator,
      sleep: (duration) =>
        this.#waiters.wait((wake) => {
          const cancel = (): void => event.cancel();
          const event = simulator.scheduleWithContext(
            node.id,
            duration,
            () => this.#enders.delete(cancel) && wake(),
          );
          this.#enders.add(cancel);
        }),
      connect: async (address, port, options) => {
        if (!this.isRunning) throw new StoppedError("the application has reached its stop time");
        const adopted = this.#adopt(new TcpSocket(node, options));
        adopted.socket.connect(address, port);
        return adopted.opened();
      },
      listen: (localPort, options) => {
        const listener = new AsyncListener(node, { ...options, localPort }, this.#waiters, (socket) =>
          this.#adopt(socket),
        );
        this.#enders.add(() => listener.close());
        return listener;
      },
      spawn: (task) => void this.#supervise(task),
      openStream: (purpose) => this.openStream(purpose),
    };
    simulator.yieldToPromises();
    context.spawn(() => this.#program(context));
  }

  protected override onStop(): void {
    this.#waiters.stop();
    for (const end of this.#enders) end();
    this.#enders.clear();
  }

  #adopt(socket: TcpSocket): AsyncSocket {
    const end = (): void => {
      socket.onData = undefined;
      socket.resume();
      socket.close();
    };
    this.#enders.add(end);
    return new AsyncSocket(socket, this.#waiters, () => this.#enders.delete(end));
  }

  async #supervise(task: () => Promise<unknown>): Promise<void> {
    try {
      await task();
    } catch (cause) {
      if (cause instanceof StoppedError) return;
      const { node, simulator } = this;
      const message = `an application on node "${node.name}" failed at ${formatTime(simulator.now, 12)}: ${cause instanceof Error ? cause.message : cause}`;
      simulator.scheduleWithContext(node.id, 0, () => {
        throw new Error(message, { cause });
      });
    }
  }
}
