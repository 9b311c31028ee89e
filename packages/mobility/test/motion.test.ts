import { Simulator, seconds } from "@packetloom/core";
import { createNodes, Node } from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  ConstantPositionMobility,
  ConstantVelocityMobility,
  distanceBetween,
  GaussMarkovMobility,
  MobilityModel,
  placeNodes,
  positionsFor,
  RandomWalkMobility,
  RandomWaypointMobility,
  WaypointMobility,
} from "../src/index.js";

const nodeIn = (run = 1) => new Node(new Simulator({ run }), "a");
const xy = (model, time) => Object.values(model.positionAt(seconds(time))).slice(0, 2);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const area = { width: 100, length: 40, origin: [-50, 10] };

test("constant velocity is start plus velocity times time", () => {
  const model = new ConstantVelocityMobility(nodeIn(), { position: [1, 2], velocity: [3, -4] });
  expect([xy(model, 2.5), model.maxSpeed]).toEqual([[8.5, -8], 5]);
});

test("waypoints: it waits at the first, moves steadily, jumps, and stays at the last", () => {
  const node = nodeIn();
  const points = [
    [2, 0],
    [4, 10],
    [4, 50],
    [5, 52],
  ].map(([time, x]) => ({ time: seconds(time), position: [x, 0] }));
  const model = new WaypointMobility(node, points);
  const jumps = [];
  model.jumped.connect(() => jumps.push(node.simulator.now));
  node.simulator.run();
  expect([9, 0, 3, 4, 4.5].map((time) => xy(model, time)[0])).toEqual([52, 0, 5, 50, 51]);
  expect([model.maxSpeed, jumps]).toEqual([5, [4e9]]);
  expect(model.track(seconds(3), 10)).toEqual([
    [0, 0, 0, 0],
    [2e9, 0, 0, 0],
    [3e9, 5, 0, 0],
  ]);
});

test("a node that is moved by hand keeps its past", () => {
  const model = new ConstantPositionMobility(nodeIn(), [1, 1]);
  model.node.simulator.schedule("1s", () => model.moveTo([5, 5, 2]));
  model.node.simulator.run();
  expect(model.track(seconds(2), 10)).toEqual([
    [0, 1, 1, 0],
    [1e9, 1, 1, 0],
    [1e9, 5, 5, 2],
  ]);
});

describe.each([
  [RandomWaypointMobility, { speed: { min: 1, max: 30 }, pause: "1s" }],
  [RandomWalkMobility, { speed: { min: 1, max: 30 }, interval: "7s" }],
  [GaussMarkovMobility, { speed: 15 }],
])("%o", (Model, options) => {
  const times = fc.array(fc.double({ min: 0, max: 500, noNaN: true }), { minLength: 2, maxLength: 20 });

  test("stays in its area, under its top speed, whenever it is asked, and schedules nothing", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1000 }), times, (run, asked) => {
        const [model, twin] = [0, 1].map(() => new Model(nodeIn(run), { area, ...options }));
        for (const time of asked) {
          const [here, soon] = [time, time + 0.25].map((at) => model.positionAt(seconds(at)));
          expect(Math.abs(here.x) <= 50 && Math.abs(here.y - 30) <= 20).toBe(true);
          expect(distanceBetween(here, soon)).toBeLessThanOrEqual(0.25 * model.maxSpeed + 1e-6);
        }
        expect(xy(twin, asked[0])).toEqual(xy(model, asked[0]));
        expect([model.node.simulator.run(), model.node.simulator.now]).toEqual(["idle", 0]);
      }),
    );
  });

  test("forgetting the corners of a long past does not change the present", () => {
    const [asked, unasked] = [0, 1].map(() => new Model(nodeIn(), { area, ...options }));
    for (let time = 1000; time <= 30_000; time += 1000) {
      asked.node.simulator.run({ until: seconds(time) });
      expect(asked.position).toEqual(unasked.positionAt(seconds(time)));
    }
    expect(asked.track(seconds(30_000), 500)).toHaveLength(500);
  });
});

test("random waypoint's mean speed over time is the harmonic one", () => {
  const model = new RandomWaypointMobility(nodeIn(), { area, speed: { min: 2, max: 10 } });
  const speeds = Array.from(
    { length: 20_000 },
    (_, at) => 100 * distanceBetween(...[at, at + 0.01].map((time) => model.positionAt(seconds(time)))),
  );
  expect(mean(speeds) / (8 / Math.log(5))).toBeCloseTo(1, 1);
});

test("Gauss-Markov's speed has the mean, deviation and memory that it was given", () => {
  const model = new GaussMarkovMobility(nodeIn(), {
    area: { width: 1e7, length: 1e7 },
    speed: 10,
    speedDeviation: 2,
    alpha: 0.6,
  });
  const offsets = Array.from(
    { length: 4000 },
    (_, at) => distanceBetween(...[at, at + 1].map((time) => model.positionAt(seconds(time)))) - 10,
  );
  expect(Math.abs(mean(offsets))).toBeLessThan(0.25);
  expect(mean(offsets.map((offset) => offset ** 2)) / 4).toBeCloseTo(1, 0.7);
  expect(mean(offsets.slice(1).map((offset, at) => offset * offsets[at])) / 4).toBeCloseTo(0.6, 0.7);
});

test("a grid fills row by row", () => {
  const models = placeNodes(createNodes(new Simulator(), 5), { type: "grid", spacing: 10, origin: [1, 2] });
  expect(models.map((model) => xy(model, 0))).toEqual([
    [1, 2],
    [11, 2],
    [21, 2],
    [1, 12],
    [11, 12],
  ]);
});

test("random placement is even, and another node moves no other", () => {
  const place = (count, placement) => positionsFor(createNodes(new Simulator(), count), placement);
  const radii = place(2000, { type: "disc", radius: 10 }).map(({ x, y }) => Math.hypot(x, y));
  expect(mean(radii.map((radius) => Number(radius < 5)))).toBeCloseTo(0.25, 1.2);
  expect(Math.max(...radii)).toBeLessThanOrEqual(10);
  const rectangle = { type: "rectangle", ...area };
  expect(mean(place(2000, rectangle).map(({ y }) => y))).toBeCloseTo(30, 0);
  expect(place(9, rectangle).slice(0, 3)).toEqual(place(3, rectangle));
});

test("a user's model needs only positionAt", () => {
  class Circle extends MobilityModel {
    positionAt(time) {
      return { x: Math.cos((Math.PI * time) / 1e9), y: Math.sin((Math.PI * time) / 1e9), z: 0 };
    }
  }
  expect(new Circle(nodeIn()).track(seconds(1), 3)).toEqual([
    [0, 1, 0, 0],
    [5e8, 0, 1, 0],
    [1e9, -1, 0, 0],
  ]);
});

test.each([
  ["only one mobility model", (node) => [0, 1].map(() => new ConstantPositionMobility(node, [0, 0]))],
  ["[x, y] or [x, y, z]", (node) => new ConstantPositionMobility(node, 5)],
  ["must be a number", (node) => new ConstantPositionMobility(node, [0, Number.NaN])],
  [
    "in order of time",
    (node) =>
      new WaypointMobility(
        node,
        ["2s", "1s"].map((time) => ({ time, position: [0, 0] })),
      ),
  ],
  ["{ width, length }", (node) => new RandomWalkMobility(node, { area: [100, 100], speed: 1 })],
  ["outside its area", (node) => new RandomWalkMobility(node, { area, speed: 1, position: [0, 0] })],
  ["the highest speed", (node) => new RandomWaypointMobility(node, { area, speed: { min: 5, max: 1 } })],
  ["1 positions for 2 nodes", (node) => placeNodes([node, node], [[0, 0]])],
])("refuses: %s", (message, make) => {
  expect(() => make(nodeIn())).toThrow(message);
});
