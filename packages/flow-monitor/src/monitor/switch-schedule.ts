/** When a monitor is on. It needs no events, so it keeps no run alive and moves no other event. */
export class SwitchSchedule {
  #isOn = false;
  #lastSwitchAt = 0;
  /** How long it had been on by then, in nanoseconds. */
  #timeOn = 0;
  /** At most one of each kind, earliest first. */
  #pending: { readonly time: number; readonly isOn: boolean }[] = [];

  /** Switches at `time`, in place of any switch of the same kind that is not yet past. */
  set(now: number, time: number, isOn: boolean): void {
    this.isOnAt(now - 1);
    this.#pending = [...this.#pending.filter((other) => other.isOn !== isOn), { time, isOn }];
    this.#pending.sort((a, b) => a.time - b.time);
  }

  isOnAt(now: number): boolean {
    while (this.#pending.length > 0) {
      const [next] = this.#pending;
      if (next === undefined || next.time > now) break;
      if (this.#isOn) this.#timeOn += next.time - this.#lastSwitchAt;
      this.#lastSwitchAt = next.time;
      this.#isOn = next.isOn;
      this.#pending.shift();
    }
    return this.#isOn;
  }

  /** How long it has been on in all, in nanoseconds. */
  timeOnBy(now: number): number {
    return this.isOnAt(now - 1) ? this.#timeOn + now - this.#lastSwitchAt : this.#timeOn;
  }
}
