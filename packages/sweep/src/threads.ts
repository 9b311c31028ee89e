import type { Work } from "./runner.js";
import type { Task } from "./worker.js";

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Does the work on threads of this process. */
export async function runOnThreads(
  { subject, folder, runs, signal, onEnd }: Work,
  workers: number,
): Promise<void> {
  const { Piscina } = await import("piscina");
  const threads = Math.min(workers, runs.length);
  // Given with each run: if the pool loads it at its start and that fails, later runs wait for ever.
  const filename = new URL("../dist/worker.js", import.meta.url).href;
  // With atomics, a thread would not see a program's own timers and messages between runs.
  const pool = new Piscina<Task, void>({ minThreads: threads, maxThreads: threads, atomics: "disabled" });
  // A thread that dies in a run fails that run, and one that dies idle is replaced.
  pool.on("error", () => {});
  const stop = (): void => void pool.destroy();
  signal?.addEventListener("abort", stop);
  const waiting = runs.values();
  const work = async (): Promise<void> => {
    for (const run of waiting) {
      if (signal?.aborted) return;
      const failure = await pool
        .run({ subject, folder, ...run }, { filename })
        .then(() => undefined, messageOf);
      if (!signal?.aborted) onEnd(run, failure);
    }
  };
  try {
    await Promise.all(Array.from({ length: threads }, work));
  } finally {
    signal?.removeEventListener("abort", stop);
    await pool.destroy();
  }
}
