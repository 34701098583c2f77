import assert from "node:assert/strict";
import test from "node:test";
import { elementAt, join, LEAF_SIZE, replace, seqArray, seqOf, slice } from "../../src/coreppl/rope.js";
import { randomBelow, seedRandom } from "../../src/random/index.js";

function assertBalanced(seq) {
  if (seq.height === 0) return;
  const { left, right } = seq;
  assert.ok(Math.abs(left.height - right.height) <= 1);
  assert.equal(seq.height, Math.max(left.height, right.height) + 1);
  assert.equal(seq.length, left.length + right.length);
  assertBalanced(left);
  assertBalanced(right);
}

const leaves = (seq) => (seq.height === 0 ? 1 : leaves(seq.left) + leaves(seq.right));
const counting = (length) => Array.from({ length }, (_, i) => i);

test("random edits agree with arrays, stay balanced and leave their operands alone", () => {
  seedRandom(1);
  const pool = [0, 1, 40, 300].map((length) => [seqOf(counting(length)), counting(length)]);
  for (let step = 0; step < 4000; step++) {
    const [seq, array] = pool[pool.length - 1 - randomBelow(Math.min(pool.length, 12))];
    const [other, otherArray] = pool[randomBelow(pool.length)];
    const index = randomBelow(array.length + 1);
    const choice = array.length > 1500 ? 0 : randomBelow(7);
    if (choice === 0) pool.push([slice(seq, index >> 2, index), array.slice(index >> 2, index)]);
    if (choice === 1) pool.push([join(seq, other), array.concat(otherArray)]);
    if (choice === 2) pool.push([join(other, seq), otherArray.concat(array)]);
    if (choice === 3) pool.push([join(seqOf([step]), seq), [step, ...array]]);
    if (choice === 4) pool.push([join(seq, seqOf([step])), [...array, step]]);
    if (choice === 5 && index < array.length) {
      pool.push([replace(seq, index, -step), array.map((x, i) => (i === index ? -step : x))]);
    }
    if (choice === 6 && step % 5 === 0) assert.deepEqual(seqArray(seq), array);
  }
  for (const [seq, array] of pool) {
    assertBalanced(seq);
    assert.equal(seq.length, array.length);
    assert.ok(array.every((x, i) => elementAt(seq, i) === x));
  }
});

test("growing at either end fills the leaves", () => {
  let seq = seqOf([]);
  for (let i = 0; i < 100 * LEAF_SIZE; i++) seq = i % 2 ? join(seq, seqOf([i])) : join(seqOf([i]), seq);
  assert.ok(leaves(seq) <= 102);
});

test("replacing the head again and again neither copies the rest nor deepens the tree", () => {
  const items = counting(100_000);
  let seq = seqOf(items);
  for (let i = 0; i < 1000; i++) seq = join(seqOf([i]), slice(seq, 1, seq.length));
  assert.equal(seq.height, 1);
  assert.equal(seq.right.items, items);
});
