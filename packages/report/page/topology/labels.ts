import type { Place } from "./graph.js";

type Rectangle = readonly [left: number, top: number, right: number, bottom: number];

/** Of the font at 13 pixels, with a little to spare. */
const LETTER = { width: 7.6, height: 15 };

/** Finds places for labels where they cover no node and no other label. */
export class LabelSpace {
  readonly #taken: Rectangle[];
  readonly #width: number;
  readonly #height: number;

  constructor(marks: readonly (Place & { readonly radius: number })[], width: number, height: number) {
    this.#taken = marks.map(({ x, y, radius }) => [x - radius, y - radius, x + radius, y + radius]);
    this.#width = width;
    this.#height = height;
  }

  /** Takes the first free place `gap` pixels above, below or beside a point, and returns the baselines' middles. Undefined if there is none. */
  take(lines: readonly string[], { x, y }: Place, gap: number): Place[] | undefined {
    const across = (LETTER.width * Math.max(...lines.map(({ length }) => length))) / 2;
    const down = (LETTER.height * lines.length) / 2;
    // A long label near an edge moves inwards.
    const inside = Math.max(across, Math.min(x, this.#width - across));
    const centres = [
      { x: inside, y: y - gap - down },
      { x: inside, y: y + gap + down },
      { x: x + gap + across, y },
      { x: x - gap - across, y },
    ];
    for (const centre of centres) {
      const own: Rectangle = [centre.x - across, centre.y - down, centre.x + across, centre.y + down];
      if (!this.#isFree(own)) continue;
      this.#taken.push(own);
      return lines.map((_, at) => ({ x: centre.x, y: own[1] + (at + 0.8) * LETTER.height }));
    }
    return undefined;
  }

  #isFree([left, top, right, bottom]: Rectangle): boolean {
    if (left < 0 || top < 0 || right > this.#width || bottom > this.#height) return false;
    return !this.#taken.some(
      (other) => left < other[2] && right > other[0] && top < other[3] && bottom > other[1],
    );
  }
}
