import assert from "node:assert/strict";
import { createRequire } from "node:module";
import test from "node:test";
import { ModelError } from "../src/errors.js";
import { ad, concat, Matrix, oneHot, T, Tensor, Vector, zeros } from "../src/webppl/tensor-functions.js";

const theirs = createRequire(import.meta.url)("webppl/src/ad");

const foreign = (x) => (x?.dims ? theirs.tensor.reshape(theirs.tensor.fromScalars([...x.data]), x.dims) : x);
const flat = (x) => (Array.isArray(x) ? x.flatMap(flat) : x.dims ? [...x.dims, ...x.data] : [Number(x)]);

function assertClose(actual, expected, name) {
  const [a, b] = [flat(actual), flat(expected)];
  assert.equal(a.length, b.length, name);
  assert.ok(
    a.every((x, i) => Object.is(x, b[i]) || Math.abs(x - b[i]) < 1e-9),
    `${name}: ${a} is not ${b}`,
  );
}

const square = Matrix([
  [0.4, 0.9, 0.1],
  [0.9, 3, 0.2],
  [0.1, 0.2, 0.7],
]);
const vector = Vector([0.5, -2, 3]);

test("every function of WebPPL's T gives the same result here", () => {
  const operands = {
    diagonal: [vector],
    dot: [square, vector],
    transpose: [Tensor([2, 3], [1, 2, 3, 4, 5, 6])],
    get: [square, 4],
    range: [square, 2, 6],
    split: [square, [2, 3, 4]],
    reshape: [square, [9, 1]],
    fromScalars: [1, 2, 3],
    concat: [square, vector],
  };
  for (const name of Object.keys(theirs.tensor).filter((key) => !key.startsWith("_"))) {
    for (const given of operands[name]
      ? [operands[name]]
      : [
          [square, 2],
          [square, T.sqrt(square)],
        ]) {
      assertClose(T[name](...given), theirs.tensor[name](...given.map(foreign)), name);
    }
  }
});

test("every function of WebPPL's ad.scalar gives the same result here", () => {
  for (const [name, original] of Object.entries(theirs.scalar)) {
    if (typeof original !== "function") assert.equal(ad.scalar[name], original);
    else if (!["random", "sumPrecise"].includes(name))
      assertClose(ad.scalar[name](0.7, 2), original(0.7, 2), name);
  }
});

test("methods leave their tensor alone, but for those ending in eq", () => {
  const x = Vector([1, 2]);
  assert.deepEqual(x.add(1).mul(x).toArray(), [[2], [6]]);
  assert.deepEqual(x.toFlatArray(), [1, 2]);
  assert.equal(x.addeq(1), x);
  assert.deepEqual(x.toFlatArray(), [2, 3]);
});

test("a singular matrix has determinant 0 and no inverse", () => {
  const singular = Matrix([
    [1, 2],
    [2, 4],
  ]);
  assert.equal(T.determinant(singular), 0);
  assert.throws(() => T.inverse(singular), /singular/);
});

test("misuse is the model's error", () => {
  for (const misuse of [
    () => T.add([1, 2], 1),
    () => T.add(vector, square),
    () => T.dot(vector, vector),
    () => T.reshape(vector, [2, 2]),
    () => T.range(vector, 1, 5),
    () => Vector([1, undefined]),
    () => Matrix([[1, 2], [3]]),
    () => zeros(3),
    () => oneHot(3, 3),
    () => concat([vector, 1]),
    () => ad.lift(1),
  ]) {
    assert.throws(misuse, ModelError, String(misuse));
  }
});
