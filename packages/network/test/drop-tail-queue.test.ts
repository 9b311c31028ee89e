import { DropTailQueue, Packet } from "@packetloom/network";
import fc from "fast-check";
import { expect, test } from "vitest";

test("drop-tail queues behave as arrays, even if a packet is in several, or in one twice", () => {
  const step = fc.record({ at: fc.nat(1), uid: fc.option(fc.nat(3)) });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: "max" }), (steps) => {
      const packets = [0, 1, 2, 3].map((uid) => new Packet({ uid }, 10));
      const queues = [new DropTailQueue("5p"), new DropTailQueue("5p")];
      const arrays = [[], []];
      for (const { at, uid } of steps) {
        if (uid === null) expect(queues[at].dequeue()).toBe(arrays[at].shift());
        else if (arrays[at].length === 5) expect(queues[at].enqueue(packets[uid])).toBe(false);
        else {
          arrays[at].push(packets[uid]);
          queues[at].enqueue(packets[uid]);
        }
        expect(queues[at].packets).toBe(arrays[at].length);
      }
    }),
  );
});
