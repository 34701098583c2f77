import assert from "node:assert/strict";
import { test } from "node:test";
import { seqLogSumExp, seqOf } from "../../src/coreppl/gradients/index.js";
import { SLOPES } from "../../src/gradients/scalars.js";
import { leaf, resetTape, TrackedTensor } from "../../src/gradients/tape.js";
import { BINARY, Tensor, UNARY } from "../../src/tensors/index.js";
import * as exported from "../../src/webppl/gradients/index.js";
import { checkGradient, tensor } from "./differences.js";

const runtime = { ...exported };
const { T, ad, numeric, util } = runtime;
const NUMBERS = [0.3, -1.7, 2.4, 0.9];

test("every row of SLOPES is a function that is checked", () => {
  assert.deepEqual(
    Object.keys(SLOPES).filter((name) => !(name in ad.scalar)),
    ["logAddExp"],
  );
  checkGradient(numeric.logaddexp, 0.3, -1.2);
});

for (const name of Object.getOwnPropertyNames(ad.scalar)) {
  // The steps of `fround` are too fine for differences, and it counts as the identity.
  if (typeof ad.scalar[name] !== "function" || name === "random" || name === "fround") continue;
  test(`Math.${name}`, () => {
    const points = [
      [0.37, 1.6],
      [2.3, 0.7],
      [-0.6, 2],
      [-1.4, -0.3],
    ];
    const inDomain = points.filter((point) => !Number.isNaN(ad.scalar[name](...point)));
    assert.ok(inDomain.length > 0);
    for (const point of inDomain) checkGradient(ad.scalar[name], ...point);
    if (["hypot", "max", "min", "sum"].includes(name)) checkGradient(ad.scalar[name], ...NUMBERS);
  });
}

const square = tensor([3, 3]);
const positiveDefinite = T.add(T.dot(square, T.transpose(square)), runtime.idMatrix(3));
const matrix = tensor([2, 3]);

/** Lists of arguments, for what takes more than any one tensor. */
const ARGUMENTS = {
  ...Object.fromEntries(
    Object.keys(BINARY).map((name) => [
      name,
      [
        [matrix, tensor([2, 3], 2)],
        [matrix, 0.47],
      ],
    ]),
  ),
  acosh: [[T.add(matrix, 1)]],
  cholesky: [[positiveDefinite]],
  concat: [[matrix, square], [[square, matrix]]],
  determinant: [[square]],
  diagonal: [[tensor([3, 1])]],
  dot: [
    [matrix, tensor([3, 4], 2)],
    [matrix, tensor([3, 1], 2)],
  ],
  fromScalars: [NUMBERS, [[1, ...NUMBERS]]],
  get: [[matrix, 4]],
  inverse: [[T.add(square, runtime.idMatrix(3))]],
  range: [[matrix, 2, 5]],
  reshape: [[matrix, [3, 2]]],
  split: [[matrix, [1, 3, 2]]],
  tril: [[square]],
};

for (const name of Object.keys(T)) {
  test(`T.${name}`, () => {
    for (const args of ARGUMENTS[name] ?? [[matrix]]) {
      checkGradient(T[name], ...args);
      const isMethod = name in Tensor.prototype && name !== "get" && name !== "reshape";
      if (isMethod) checkGradient((t, other) => t[name](other), ...args);
    }
  });
}

test("a tensor that is used twice, in part and between scalar steps, gets every share", () => {
  checkGradient(
    (w, x) => {
      const hidden = T.tanh(T.dot(w, T.reshape(T.range(w, 1, 4), [3, 1])));
      const scale = ad.scalar.mul(T.get(hidden, 1), x);
      return T.sumreduce(T.mul(T.mul(hidden, hidden), scale));
    },
    matrix,
    0.8,
  );
});

test("what is not used may have an infinite slope", () => {
  for (const name of Object.keys(UNARY)) {
    const inside = name === "acosh" ? 1.5 : 0.4;
    checkGradient((x) => T.get(T[name](T.fromScalars(x, ad.scalar.sub(x, x))), 0), inside);
  }
});

test("constructors and readers of tensors", () => {
  checkGradient(runtime.Vector, [1, ...NUMBERS]);
  checkGradient(runtime.Matrix, [
    [0.3, 1],
    [2, 0.7],
    [0.1, 0.2],
  ]);
  checkGradient(runtime.Tensor, [2, 2], NUMBERS);
  checkGradient((a, b) => runtime.concat([a, b, a]), matrix, square);
  checkGradient(
    (t) => [t.get([1, 1]), t.toArray(), t.toFlatArray(), t.clone(), [...t.data], t.rank, runtime.dims(t)],
    matrix,
  );
  checkGradient(numeric.squishToProbSimplex, tensor([3, 1]));
  checkGradient((t) => [util.isTensor(t), util.isMatrix(t), util.isVector(t)], matrix);
});

test("a tracked tensor cannot be changed in place", () => {
  resetTape();
  const tracked = new TrackedTensor(matrix);
  assert.throws(() => tracked.addeq(1), /would change a tensor/);
  assert.throws(() => matrix.clone().addeq(tracked), /cannot combine/);
  assert.throws(() => matrix.clone().fill(leaf(1)), /no derivative/);
});

for (const [name, f] of Object.entries({
  ...Object.fromEntries(
    "sumOf productOf listMean listVar listStdev normalized".split(" ").map((key) => [key, runtime[key]]),
  ),
  "numeric.sum": numeric.sum,
  "numeric.product": numeric.product,
  "util.sum": util.sum,
  "util.logsumexp": util.logsumexp,
  seqLogSumExp: (numbers) => seqLogSumExp(seqOf(numbers)),
})) {
  test(name, () => {
    checkGradient(f, [2, ...NUMBERS]);
    checkGradient((x, y) => f([ad.scalar.sub(x, 0.5), y, 3]), 0.5, 1.2);
  });
}

test("a variance about a given mean", () => checkGradient(runtime.listVar, NUMBERS, 0.2));
test("numeric.lnfact", () => checkGradient(numeric.lnfact, 3.2));

test("the shares of an expectation", () => {
  const twice = (p, value) => runtime.addShare(runtime.addShare(0, p, value), 0.25, value);
  for (const value of [0.7, true, [0.7], matrix, { a: [0.1, 2], b: matrix }])
    checkGradient(twice, 0.3, value);
});
