import assert from "node:assert/strict";
import { test } from "node:test";
import { backward, leaf, resetTape, tape } from "../src/gradients/tape.js";
import { dot, leapfrog, phaseOf } from "../src/inference/hamiltonian/integrator.js";
import { DiagonalMetric } from "../src/inference/hamiltonian/metric.js";
import { denseMetric } from "../src/inference/hamiltonian/spread.js";
import { DualAveraging } from "../src/inference/hamiltonian/step-size.js";
import { NoUTurn } from "../src/inference/hamiltonian/trajectory.js";
import { folded, fromSimplex, toSimplex } from "../src/inference/hamiltonian/transforms.js";
import { windowsOf } from "../src/inference/hamiltonian/windows.js";
import { seedRandom, standardNormal } from "../src/random/index.js";

const STANDARD = {
  at: (position) => ({
    position,
    logDensity: -dot(position, position) / 2,
    gradient: position.map((x) => -x),
  }),
};
const SKEWED = denseMetric(
  [4, 0.25],
  [
    [1, 0.5],
    [0.5, 1],
  ],
);

function assertNear(found, wanted, tolerance = 1e-12) {
  assert.ok(Math.abs(found - wanted) <= tolerance, `${found} is not ${wanted}`);
}

test("a step back undoes a step", () => {
  const start = phaseOf(SKEWED, STANDARD.at([1, -2]), [0.3, 0.7]);
  const back = leapfrog(STANDARD, SKEWED, leapfrog(STANDARD, SKEWED, start, 0.3), -0.3);
  for (const i of [0, 1]) {
    assertNear(back.point.position[i], start.point.position[i]);
    assertNear(back.momentum[i], start.momentum[i]);
  }
});

for (const [name, metric] of Object.entries({ diagonal: new DiagonalMetric([4, 0.25]), dense: SKEWED })) {
  test(`a trajectory keeps exact draws exact, with long steps and a ${name} metric`, () => {
    seedRandom(1);
    const count = 40_000;
    const squares = [0, 0];
    for (let n = 0; n < count; n++) {
      const start = STANDARD.at([standardNormal(), standardNormal()]);
      const { position } = new NoUTurn(STANDARD, metric, start).grow(0.8, 5).chosen.point;
      for (const i of [0, 1]) squares[i] += position[i] ** 2 / count;
    }
    for (const square of squares) assertNear(square, 1, 4.5 * Math.sqrt(2 / count));
  });
}

test("dual averaging finds the size with the wanted acceptance", () => {
  const averaging = new DualAveraging(5, 0.8);
  for (let n = 0; n < 2000; n++) averaging.learn(Math.exp(-averaging.size));
  assertNear(averaging.average, -Math.log(0.8), 0.01);
});

test("windows follow each other, and leave time to settle the step size", () => {
  for (let iterations = 0; iterations < 2000; iterations++) {
    const ends = windowsOf(iterations).map(({ end }) => end);
    assert.ok(ends.every((end, i) => end >= (ends[i - 1] ?? 0) + 10 && end <= iterations - 15));
    assert.equal(ends.length > 0, iterations >= 25);
  }
});

test("a simplex's coordinates come back, even from beyond its ends", () => {
  const coordinates = [0.3, -2000, 50];
  const { entries, logs } = toSimplex(coordinates);
  assertNear(
    entries.reduce((a, b) => a + b),
    1,
  );
  for (const [i, u] of fromSimplex(logs).entries()) assertNear(u, coordinates[i], 1e-9);
});

test("folding reflects the value and its slope", () => {
  const cases = [
    [1.5, 3, 1.5, 1],
    [0.5, 3, 1.5, -1],
    [3.5, 3, 2.5, -1],
    [5.5, 3, 1.5, 1],
    [-1.5, 3, 2.5, 1],
    [-7, Infinity, 9, -1],
  ];
  for (const [u, upper, value, slope] of cases) {
    resetTape();
    const result = folded(leaf(u), 1, upper);
    tape.adjoints[result.id] = 1;
    backward();
    assert.deepEqual([result.value, tape.adjoints[0]], [value, slope]);
  }
});
