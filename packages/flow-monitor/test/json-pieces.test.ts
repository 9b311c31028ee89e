import { expect, test } from "vitest";
import { memberPieces } from "../src/format/json-pieces.js";

test.each(["", "  "])(
  "long lists are cut up, and give JSON.stringify's text with the indent %j",
  (indent) => {
    const links = Array.from({ length: 25_000 }, (_, at) => ({ between: [at, "a\nb"] }));
    const object = { absent: undefined, empty: {}, scenario: { stop: null, links }, links, last: [1] };
    const pieces = [...memberPieces(object, indent)];
    const whole = JSON.stringify(object, null, indent);
    expect(`{${pieces.join("")}${indent && "\n"}}`).toBe(whole);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(whole.length / 4);
  },
);
