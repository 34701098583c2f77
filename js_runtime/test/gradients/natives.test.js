import assert from "node:assert/strict";
import { test } from "node:test";
import pristine from "lodash";
import { leaf, resetTape } from "../../src/gradients/tape.js";
import { holdsTracked, stripped } from "../../src/gradients/values.js";
import * as runtime from "../../src/webppl/gradients/index.js";
import { prepareLodash } from "../../src/webppl/gradients/lodash.js";
import { checkGradient } from "./differences.js";

const _ = pristine.runInContext();
prepareLodash(_);
const { mul, sub } = runtime.ad.scalar;

/** Lists of arguments that hold a zero, and equal numbers that are not the same box. */
function argumentsOf(x, y) {
  const zero = sub(x, x);
  const numbers = [x, zero, y, mul(x, 1), 3];
  const records = numbers.map((n, id) => ({ n, id }));
  const twice = (n) => mul(n, 2);
  return [
    [zero],
    [x],
    [x, mul(x, 1)],
    [x, y],
    [y, zero, x],
    [numbers],
    [numbers, mul(y, 1)],
    [numbers, [mul(y, 1), 3]],
    [numbers, twice],
    [numbers, 2],
    [records, "n"],
    [records, { n: 0 }],
    [records, (record) => twice(record.n)],
    [{ a: x, b: zero }, twice],
    [{ a: x }, { a: mul(x, 1) }],
  ];
}

/** The indices of the arguments that a function is meant for, where others make no sense. */
const NUMBER = [0, 1];
const LIST = [5];
const KEYED = [5, 8, 10, 11, 12];
const USES = {
  "ceil floor round isFinite isInteger isNaN isNumber isObject isEmpty toInteger toNumber clone cloneDeep":
    NUMBER,
  "add subtract multiply eq gt gte lt lte isEqual": [2, 3],
  divide: [3],
  "clamp inRange": [4],
  "sum mean max min uniq sortedUniq compact flatten head last tail initial cloneDeep toArray size zip": LIST,
  "includes indexOf lastIndexOf without sortedIndex concat": [6],
  "difference intersection union xor zip": [7],
  "chunk take drop nth": [9],
  "sumBy meanBy map flatMap": [8, 10, 12],
  "filter reject find findLast findIndex some every partition maxBy minBy sortBy orderBy uniqBy takeWhile dropWhile":
    KEYED,
  "pickBy omitBy findKey mapValues": [13],
  "isEqual isMatch assign defaults merge": [14],
};

for (const [names, uses] of Object.entries(USES)) {
  for (const name of names.split(" ")) {
    test(`_.${name}`, () => {
      for (const use of uses) {
        checkGradient((x, y) => _[name](...argumentsOf(x, y)[use]), 0.7, -1.2);
        resetTape();
        const result = _[name](...argumentsOf(leaf(0.7), leaf(-1.2))[use]);
        assert.deepEqual(stripped(result), pristine[name](...argumentsOf(0.7, -1.2)[use]));
      }
    });
  }
}

test("the rest of lodash, and its chains, refuse a tracked number", () => {
  resetTape();
  const x = leaf(0.5);
  const calls = [
    () => _.range(x),
    () => _.pull([x], 0.5),
    () => _.uniqWith([1, 2], () => x),
    () => _.chain([x]),
    () => _([x]).compact().value(),
    () =>
      _.chain([1])
        .map(() => x)
        .uniq()
        .value(),
  ];
  for (const call of calls) assert.throws(call, /no derivative/);
  assert.equal(
    _.chain([1, 2, 2])
      .map((n) => 2 * n)
      .uniq()
      .sum()
      .value(),
    6,
  );
});

test("JavaScript's own functions see the value", () => {
  for (const value of [0, 2, 0.25, Infinity, Number.NaN]) {
    resetTape();
    const x = leaf(value);
    for (const path of "Boolean String isNaN isFinite parseInt Number.isFinite Number.isInteger Number.isNaN".split(
      " ",
    )) {
      assert.equal(_.get(runtime, path)(x), _.get(globalThis, path)(value), path);
    }
    assert.equal(x.toFixed(1), value.toFixed(1));
    assert.equal(JSON.stringify([x]), JSON.stringify([value]));
    assert.equal(runtime.Number(x), x);
    assert.throws(() => new runtime.Set([x]), /no derivative/);
  }
  assert.throws(() => runtime.assertions(leaf(0)), /assertion failed/);
  runtime.assertions.deepStrictEqual([leaf(1)], [1]);
});

test("a copy made through JSON keeps its gradient", () => {
  resetTape();
  const [x, y] = [leaf(0.5), leaf(0.5)];
  const copy = runtime.JSON.parse(runtime.JSON.stringify({ x, rest: [1, y, null] }));
  assert.equal(copy.x, x);
  assert.equal(copy.rest[1], y);
  assert.deepEqual(stripped(copy), { x: 0.5, rest: [1, 0.5, null] });
  const text = runtime.JSON.stringify([x]);
  resetTape();
  assert.deepEqual(runtime.JSON.parse(text), [0.5]);
});

test("a value that contains itself can be searched for tracked parts", () => {
  const cycle = { items: [] };
  cycle.items.push(cycle, cycle);
  assert.equal(holdsTracked(cycle), false);
  cycle.last = leaf(1);
  assert.equal(holdsTracked(cycle), true);
});
