import assert from "node:assert/strict";
import test from "node:test";
import { Gaussian, Laplace } from "../src/distributions/index.js";
import { vectorOf } from "../src/tensors/index.js";
import { hashValue, sameValue, ValueIndex, ValueMap } from "../src/values/index.js";

const shared = [() => 1, () => 1, new Map([[1, 2]]), new Map([[1, 3]]), /a/, /b/];

/** Pairwise different values, built afresh on each call. */
const distinct = () => [
  ...[
    0,
    1,
    0.5,
    2 ** 40,
    NaN,
    Infinity,
    -Infinity,
    null,
    undefined,
    true,
    false,
    "",
    "1",
    "null",
    "Infinity",
  ],
  ...[
    [],
    [0],
    [[]],
    [NaN],
    [null],
    [undefined],
    [Infinity],
    [1, 2],
    [2, 1],
    [[1], 2],
    ["1", 2],
    [shared[0]],
    [shared[1]],
  ],
  ...[
    {},
    { 0: 0 },
    { a: undefined },
    { b: undefined },
    { a: 1, b: 2 },
    { a: 2, b: 1 },
    { a: { b: 1 } },
    { constructor: 1 },
  ],
  ...[vectorOf([1, 2]), vectorOf([1, 3]), vectorOf([1, 2]).reshape([1, 2]), new Float64Array([1, 2])],
  ...[
    new Gaussian(0, 1),
    new Gaussian(0, 2),
    new Laplace(0, 1),
    { mu: 0, sigma: 1 },
    new Date(1),
    new Date(2),
  ],
  ...shared,
];

test("values are equal to their copies and to nothing else", () => {
  const copies = distinct();
  distinct().forEach((value, i) => {
    assert.equal(hashValue(value), hashValue(copies[i]));
    for (let j = 0; j < copies.length; j++) assert.equal(sameValue(value, copies[j]), i === j, `${i}, ${j}`);
  });
});

test("key order, the sign of zero and a missing prototype do not matter", () => {
  for (const [a, b] of [
    [
      { x: 1, y: [{ p: 1, q: 2 }] },
      { y: [{ q: 2, p: 1 }], x: 1 },
    ],
    [0, -0],
    [[0], [-0]],
    [vectorOf([0]), vectorOf([-0])],
    [{ x: 1 }, Object.assign(Object.create(null), { x: 1 })],
  ]) {
    assert.equal(new ValueMap().set(a, "found").get(b), "found");
  }
});

test("a class that gives its elements is compared by them alone", () => {
  class Halves {
    constructor(left, right) {
      Object.assign(this, { left, right });
    }
    elements() {
      return [...this.left, ...this.right];
    }
  }
  const map = new ValueMap().set(new Halves([1], [2, 3]), "found");
  assert.equal(map.get(new Halves([1, 2], [3])), "found");
  assert.equal(map.get(new Halves([1, 2], [4])), undefined);
});

test("a map finds every key at every size, whichever kinds come first", () => {
  for (const arrange of [(keys) => keys, (keys) => keys.reverse()]) {
    const [keys, copies] = [arrange(distinct()), arrange(distinct())];
    const map = new ValueMap();
    keys.forEach((key, size) => {
      assert.equal(map.has(key), false);
      map.set(key, -1).set(copies[size], size);
      assert.deepEqual(
        copies.map((copy) => map.get(copy)),
        copies.map((_, i) => (i <= size ? i : undefined)),
      );
    });
    assert.deepEqual(
      [...map],
      keys.map((key, i) => [key, i]),
    );
  }
});

test("the outcomes that models make rarely share a hash", () => {
  const n = 2 ** 14;
  const bits = (i) => Array.from({ length: 14 }, (_, bit) => ((i >> bit) & 1) === 1);
  const shapes = [
    bits,
    (i) => [i >> 7, i & 127],
    (i) => ({ x: i >> 7, y: i & 127 }),
    (i) => Object.fromEntries(bits(i).map((bit, position) => [`x${position}`, bit])),
    (i) => [i / 8, `word${i % 5}`],
    (i) => bits(i).reduce((tail, head) => [head, tail], null),
  ];
  for (const shape of shapes) {
    const map = new ValueMap();
    for (let i = 0; i < n; i++) map.set(shape(i), i);
    assert.equal(map.size, n);
    assert.equal(map.get(shape(12345)), 12345);
    // Random 30-bit hashes would give 1/8 of a collision.
    assert.ok(new Set([...map.keys()].map(hashValue)).size > n - 8, String(shape));
  }
});

test("a run of whole numbers is searched rightly, also once it is broken", () => {
  for (const step of [1, -1]) {
    const index = new ValueIndex();
    const run = Array.from({ length: 20 }, (_, i) => 3 + step * i);
    for (const value of run) index.intern(value);
    for (const absent of [3 - step, 3 + 20 * step, 3 + step / 2, Number.NaN, "3"]) {
      assert.equal(index.indexOf(absent), -1);
    }
    assert.equal(index.intern(100), 20);
    for (const [i, value] of [...run, 100].entries()) assert.equal(index.indexOf(value), i);
  }
});
