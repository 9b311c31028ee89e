const HOSTS = 128;
const RATE = 10e9;
const LOAD = 0.3;
const MEAN_BYTES = 4000;

/** `scale` times 1,000,000 TCP transfers of 1 to 7 kB, between random hosts of the k = 8 fat-tree, with one row kept for each. */
export function millionTransfers(scale: number): object {
  const count = Math.round(1e6 * scale);
  const seconds = (count * 8 * MEAN_BYTES) / (LOAD * HOSTS * RATE);
  return {
    stop: `${Math.ceil(1050 * seconds) + 2}ms`,
    ecmp: true,
    topology: { type: "fat-tree", k: 8, link: { rate: `${RATE}bps`, delay: "5us", queue: "200p" } },
    flows: [
      {
        type: "workload",
        among: "h*",
        load: LOAD,
        sizes: { distribution: "uniform", min: 1000, max: 2 * MEAN_BYTES - 1000 },
        count,
        monitored: false,
      },
    ],
  };
}
