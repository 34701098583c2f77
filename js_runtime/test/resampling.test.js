import assert from "node:assert/strict";
import test from "node:test";
import { HeaviestFirst, Queue } from "../src/inference/exact/frontier.js";
import { exponentiate, multinomial, systematic } from "../src/inference/particles/resampling.js";

const ALMOST_ONE = 1 - 2 ** -53;

function ancestors(resample, weights, uniforms, count = weights.length) {
  const chosen = new Int32Array(count);
  const total = weights.reduce((a, b) => a + b);
  resample(Float64Array.from(weights), total, chosen, () => uniforms.shift());
  return [...chosen];
}

test("systematic resampling keeps equal weights as they are, whatever the offset", () => {
  for (const offset of [0, 0.5, 0.999])
    assert.deepEqual(ancestors(systematic, [2, 2, 2], [offset]), [0, 1, 2]);
});

test("systematic resampling gives whole shares exactly", () => {
  assert.deepEqual(ancestors(systematic, [3, 0, 1, 0], [0.3]), [0, 0, 0, 2]);
});

test("no resampler picks a weight of zero, at either end", () => {
  const weights = [0, 0.1, 0, 0.2, 0];
  assert.deepEqual(ancestors(systematic, weights, [0]), [1, 1, 3, 3, 3]);
  assert.deepEqual(ancestors(systematic, weights, [ALMOST_ONE]), [1, 3, 3, 3, 3]);
  assert.deepEqual(ancestors(multinomial, weights, [0, ALMOST_ONE], 2), [1, 3]);
});

test("multinomial resampling inverts the cumulative weights", () => {
  assert.deepEqual(ancestors(multinomial, [1, 1, 2], [0.24, 0.25, 0.49, 0.5, 0.9], 5), [0, 1, 1, 2, 2]);
});

test("weights far below the smallest float are compared in log space", () => {
  const weights = new Float64Array(3);
  const summary = exponentiate(Float64Array.of(-5000, -5000, -Infinity), weights);
  assert.deepEqual([...weights], [1, 1, 0]);
  assert.deepEqual(summary, { total: 2, logMean: -5000 + Math.log(2 / 3), effectiveSize: 2 });
  assert.equal(exponentiate(Float64Array.of(-Infinity), weights).total, 0);
});

test("the frontiers give their items back in order", () => {
  const logWeights = [3, 1, 4, 1, 5, 9, 2, 6];
  for (const [frontier, expected] of [
    [new Queue(), logWeights],
    [new HeaviestFirst(), [9, 6, 5, 4, 3, 2, 1, 1]],
  ]) {
    for (const logWeight of logWeights) frontier.push({ logWeight });
    assert.deepEqual(
      logWeights.map(() => frontier.pop().logWeight),
      expected,
    );
    assert.equal(frontier.pop(), undefined);
  }
});
