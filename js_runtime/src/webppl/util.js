// WebPPL's `util`, less the parts that only serve its own inference code.

import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { seedRandom, uniform } from "../random/index.js";
import { session } from "../session.js";
import { isMatrix, isTensor, isVector } from "../tensors/index.js";
import { isObject } from "./language.js";
import { display, stopWith } from "./output.js";
import { deserialize, serialize } from "./serialize.js";
import { idMatrix, numeric, oneHot } from "./tensor-functions.js";

/** @typedef {Record<string, {val: any, prob: number}>} Histogram */

function makeGensym() {
  let made = 0;
  return (/** @type {string} */ prefix) => prefix + made++;
}

/**
 * @param {Histogram} histogram
 * @param {(value: any) => number} f
 */
function histExpectation(histogram, f = (value) => value) {
  return Object.values(histogram).reduce((total, { val, prob }) => total + prob * f(val), 0);
}

/**
 * A loop for a package in WebPPL's calling convention. Each turn returns a thunk.
 * @param {number} count
 * @param {(i: number, next: (value?: unknown) => unknown, value: unknown) => unknown} turn
 * @param {(value: unknown) => unknown} finish
 * @param {unknown} [value]
 * @returns {unknown}
 */
function loop(count, turn, finish, value, i = 0) {
  return i >= count ? finish(value) : turn(i, (next) => () => loop(count, turn, finish, next, i + 1), value);
}

export const util = {
  /** @type {(count: number, turn: Function, finish: Function) => unknown} */
  cpsLoop: (count, turn, finish) =>
    loop(
      count,
      (i, next) => turn(i, next),
      () => finish(),
    ),
  /** @type {(turn: Function, finish: Function, items: unknown[], start?: number) => unknown} */
  cpsForEach: (turn, finish, items, start) =>
    loop(
      items.length,
      (i, next) => turn(items[i], i, items, next),
      () => finish(),
      undefined,
      start,
    ),
  /** @type {(count: number, first: unknown, turn: Function, finish: (value: unknown) => unknown) => unknown} */
  cpsIterate: (count, first, turn, finish) =>
    loop(count, (_, next, value) => turn(next, value), finish, first),
  trampolineRunners: {
    cli: () => (/** @type {any} */ first) => {
      for (let step = first; step; ) step = step();
    },
  },
  random: uniform,
  /** @param {number} seed */
  seedRNG(seed) {
    if (!Number.isSafeInteger(seed) || seed < 0) {
      throw new ModelError(`a seed must be a whole number, at least 0, but it is ${describe(seed)}`);
    }
    seedRandom(seed);
  },
  resetRNG: () => seedRandom(Math.floor(Math.random() * 2 ** 53)),
  runningInBrowser: () => session.require === null,
  gensym: makeGensym(),
  makeGensym,
  serialize,
  deserialize,
  prettyJSON: (/** @type {unknown} */ value) => display(JSON.stringify(value, null, 2)),
  warn: (/** @type {unknown} */ message) => session.warn(String(message)),
  error: stopWith,
  jsthrow: stopWith,
  sum: numeric._sum,
  logsumexp: numeric._logsumexp,
  asArray: (/** @type {unknown} */ value) => (value ? [value].flat() : []),
  deleteIndex: (/** @type {unknown[]} */ items, /** @type {number} */ index) =>
    items.filter((_, i) => i !== index),
  /**
   * @param {Record<string, unknown> | undefined} options
   * @param {Record<string, unknown>} defaults
   */
  mergeDefaults(options, defaults) {
    const merged = { ...options };
    for (const key in defaults) if (merged[key] === undefined) merged[key] = defaults[key];
    return merged;
  },
  histExpectation,
  /** @param {Histogram} histogram */
  histStd(histogram) {
    const mean = histExpectation(histogram);
    return Math.sqrt(histExpectation(histogram, (value) => (value - mean) ** 2));
  },
  /**
   * @param {Record<string, number> | undefined} actual
   * @param {Record<string, number> | undefined} expected
   * @param {number} tolerance
   * @param {boolean} [exactSupport]
   */
  histsApproximatelyEqual(actual, expected, tolerance, exactSupport) {
    if (!actual || !expected) return false;
    const keys = Object.keys(expected);
    if (exactSupport && String(Object.keys(actual).sort()) !== String(keys.sort())) return false;
    return keys.every((key) => Math.abs((actual[key] ?? 0) - expected[key]) <= tolerance);
  },
  isInteger: Number.isInteger,
  isObject,
  isTensor,
  isVector,
  isMatrix,
  tensorEqDim0: (/** @type {any} */ a, /** @type {any} */ b) => a.dims[0] === b.dims[0],
  tensorEqDims: (/** @type {any} */ a, /** @type {any} */ b) => String(a.dims) === String(b.dims),
  idMatrix,
  oneHot,
};
