/** What has crossed a device that leads outside, in frames. */
export interface HostCounts {
  /** Those that came into the simulation. */
  readonly framesIn: number;
  /** Those that were written to the host. */
  readonly framesOut: number;
  /** Those that found the device's read queue full. */
  readonly readQueueDrops: number;
  /** Those that the kernel dropped before they were read, of which one may be a large segment; null if that cannot be told. */
  readonly kernelDrops: number | null;
  /** Those that came in, and were too long or too short. */
  readonly badFrames: number;
  /** Those that the host did not take. */
  readonly failedWrites: number;
}
