import { button, html } from "../dom.js";
import { formatCell } from "../units.js";

const STEPS = 1000;
/** How long the whole run takes to play, in milliseconds. */
const PLAYING_TIME = 15_000;

/** A slider over the run's time, and a button that moves it. `end` is in nanoseconds, as is the time that `show` gets. */
export function player(end: number, show: (time: number) => void): HTMLElement {
  const slider = html("input", { type: "range", max: STEPS, value: 0, "aria-label": "Time" });
  const clock = html("output", {}, formatCell(0, "time"));
  let frame: number | undefined;

  const follow = (): void => {
    const time = (end * slider.valueAsNumber) / STEPS;
    slider.ariaValueText = clock.textContent = formatCell(time, "time");
    show(time);
  };
  const pause = (): void => {
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    toggle.textContent = toggle.ariaLabel = "Play";
  };
  const play = (): void => {
    const startedAt = performance.now() - ((slider.valueAsNumber % STEPS) / STEPS) * PLAYING_TIME;
    const step = (): void => {
      slider.valueAsNumber = ((performance.now() - startedAt) / PLAYING_TIME) * STEPS;
      follow();
      if (slider.valueAsNumber < STEPS) frame = requestAnimationFrame(step);
      else pause();
    };
    toggle.textContent = toggle.ariaLabel = "Pause";
    step();
  };
  const toggle = button("Play", () => (frame === undefined ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    follow();
  });
  return html("div", { class: "tools player" }, toggle, slider, clock);
}
