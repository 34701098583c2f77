// Choosing an index in proportion to weights that need not sum to 1.

import { ModelError } from "../errors.js";
import { uniform } from "../random/index.js";
import { demand, NON_NEGATIVE, refuse } from "./parameters.js";

/** @typedef {ArrayLike<number> | {data: Float64Array}} Weights An array or a vector. */

/** Up to this length a scan beats a binary search. */
export const SCAN_LIMIT = 16;

/**
 * @param {string} family
 * @param {any} ps
 * @returns {ArrayLike<number>}
 */
export function entriesOf(family, ps) {
  if (Array.isArray(ps) || ps instanceof Float64Array) return ps;
  if (ps?.data instanceof Float64Array && ps.dims[0] === ps.data.length) return ps.data;
  return refuse(family, "list of probabilities", ps, "an array or a vector");
}

/**
 * The sum of the weights, which are checked on the way.
 * @param {string} family
 * @param {ArrayLike<number>} weights
 */
export function totalOf(family, weights) {
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    if (!(typeof weight === "number" && weight >= 0)) fail(family, weights);
    total += weight;
  }
  if (!(total > 0 && total < Infinity)) fail(family, weights);
  return total;
}

/**
 * @param {string} family
 * @param {ArrayLike<number>} weights
 */
function fail(family, weights) {
  if (weights.length === 0) throw new ModelError(`${family} needs at least one outcome`);
  for (let i = 0; i < weights.length; i++)
    demand(family, `probability at index ${i}`, weights[i], NON_NEGATIVE);
  const total = Array.from(weights).reduce((a, b) => a + b);
  refuse(family, "total probability", total, "finite and above 0");
}

/**
 * Never picks a weight of 0: the running sum ends at exactly `total`, which is above the target.
 * @param {ArrayLike<number>} weights
 * @param {number} total As `totalOf` gives it.
 */
export function pick(weights, total) {
  const target = targetBelow(total);
  const last = weights.length - 1;
  let sum = 0;
  for (let i = 0; i < last; i++) {
    sum += weights[i];
    if (target < sum) return i;
  }
  return last;
}

/** @param {number} total */
function targetBelow(total) {
  const target = uniform() * total;
  // Only a subnormal total can round the product up to itself.
  return target < total ? target : 0;
}

/** @param {ArrayLike<number>} weights */
export function runningSums(weights) {
  const sums = new Float64Array(weights.length);
  let sum = 0;
  for (let i = 0; i < weights.length; i++) {
    sum += weights[i];
    sums[i] = sum;
  }
  return sums;
}

/**
 * The same choice as `pick`, in logarithmic time.
 * @param {Float64Array} sums
 */
export function pickFromSums(sums) {
  let low = 0;
  let high = sums.length - 1;
  const target = targetBelow(sums[high]);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (target < sums[middle]) high = middle;
    else low = middle + 1;
  }
  return low;
}
