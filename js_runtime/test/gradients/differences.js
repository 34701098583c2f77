// Compares recorded gradients with finite differences.

import assert from "node:assert/strict";
import { Seq, seqArray, seqOf } from "../../src/coreppl/rope.js";
import { backward, leaf, resetTape, Tracked, TrackedTensor, tape } from "../../src/gradients/tape.js";
import { Tensor } from "../../src/tensors/index.js";

const STEP = 1e-6;
const TOLERANCE = 1e-6;

/** Rebuilds a value around its tensors and its numbers. A whole number is taken for a count, and left alone. */
function rebuilt(value, change) {
  if (value instanceof Tensor || (typeof value === "number" && !Number.isInteger(value)))
    return change(value);
  if (Array.isArray(value)) return value.map((item) => rebuilt(item, change));
  if (value instanceof Seq) return seqOf(rebuilt(seqArray(value), change));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, rebuilt(field, change)]));
}

/** Each number in a value, with its node if it has one. */
function numbersOf(value) {
  if (value instanceof Tracked) return [{ x: value.value, id: value.id }];
  if (value instanceof TrackedTensor)
    return Array.from(value.value.data, (x, i) => ({ x, id: value.id + i }));
  if (value instanceof Tensor) return Array.from(value.data, (x) => ({ x }));
  if (value instanceof Seq) return numbersOf(seqArray(value));
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(numbersOf);
  return [{ x: value }];
}

/** The objective gives each number of the result its own weight. */
const weightAt = (index) => Math.cos(index + 1);

/** The objective, with one of the numbers that `rebuilt` visits moved a little. */
function objective(f, args, moved, step) {
  let index = 0;
  const nudge = (x) => (index++ === moved ? x + step : x);
  const nudged = rebuilt(args, (part) =>
    part instanceof Tensor ? new Tensor(part.dims, part.data.map(nudge)) : nudge(part),
  );
  const terms = numbersOf(f(...nudged)).map(({ x }, i) => (typeof x === "number" ? weightAt(i) * x : 0));
  return terms.reduce((a, b) => a + b, 0);
}

function checkTracking(f, args, isChosen) {
  resetTape();
  const inputs = [];
  const boxed = args.map((arg, position) =>
    rebuilt(arg, (part) => {
      const box = !isChosen(position) ? part : part instanceof Tensor ? new TrackedTensor(part) : leaf(part);
      inputs.push(...numbersOf(box));
      return box;
    }),
  );
  const outputs = numbersOf(f(...boxed));
  const expected = numbersOf(f(...args));
  assert.equal(outputs.length, expected.length);
  outputs.forEach(({ x, id }, i) => {
    if (typeof x === "number") assert.ok(Math.abs(x - expected[i].x) < 1e-12, `${x} is not ${expected[i].x}`);
    else assert.equal(x, expected[i].x);
    if (id !== undefined) tape.adjoints[id] += weightAt(i);
  });
  backward();
  inputs.forEach(({ id }, i) => {
    if (id === undefined) return;
    const slope = (objective(f, args, i, STEP) - objective(f, args, i, -STEP)) / (2 * STEP);
    const error = Math.abs(tape.adjoints[id] - slope) / (1 + Math.abs(slope));
    assert.ok(error < TOLERANCE, `in number ${i}, the slope is ${slope} and not ${tape.adjoints[id]}`);
  });
}

/** The value and the gradient are right with all the arguments tracked, and with each by itself. */
export function checkGradient(f, ...args) {
  checkTracking(f, args, () => true);
  for (let i = 0; args.length > 1 && i < args.length; i++)
    checkTracking(f, args, (position) => position === i);
}

/** A tensor of distinct numbers between 0.1 and 0.9. */
export function tensor(dims, seed = 1) {
  const made = new Tensor(dims);
  for (let i = 0; i < made.length; i++) made.data[i] = 0.5 + 0.4 * Math.sin(seed + (i + 1) * (i + seed));
  return made;
}
