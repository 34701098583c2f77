// The matrix exponential, by scaling, Taylor's series and squaring.
//
// Where no entry off the diagonal is negative, as in a rate matrix, a shift of the diagonal leaves only sums of
// products of non-negative numbers. Nothing cancels, so no entry of the result is negative, and a tiny one is
// as accurate as a large one.

import { NumericError } from "../errors.js";
import { dot, identity } from "./linear-algebra.js";
import { Tensor } from "./tensor.js";

/** The series is summed for a matrix whose norm is at most this. */
const SMALL_NORM = 0.5;

/** @param {Tensor} matrix Square. */
export function exponential(matrix) {
  const n = matrix.dims[0];
  const { shift, norm, conserves } = survey(n, matrix.data);
  if (!(norm < Infinity)) throw new NumericError("a matrix needs finite entries to have an exponential");
  const squarings = Math.max(0, Math.ceil(Math.log2(norm) - Math.log2(SMALL_NORM)));
  const step = 2 ** -squarings;
  const small = new Tensor(matrix.dims);
  for (let i = 0; i < n * n; i++) small.data[i] = step * matrix.data[i] + (i % (n + 1) ? 0 : step * shift);
  let result = series(n, small);
  const unshift = Math.exp(-shift * step);
  for (let i = 0; i < n * n; i++) result.data[i] *= unshift;
  for (let i = 0; i < squarings; i++) {
    result = dot(result, result);
    // Each squaring would double the error of a row's sum.
    if (conserves) normaliseRows(n, result.data);
  }
  return result;
}

/**
 * The shift, a bound on the norm with or without it, and whether this is a rate matrix but for rounding.
 * @param {number} n
 * @param {Float64Array} data
 */
function survey(n, data) {
  let shift = 0;
  let norm = 0;
  let hasRates = true;
  let conserves = true;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    let size = 0;
    for (let j = 0; j < n; j++) {
      const entry = data[i * n + j];
      sum += entry;
      size += Math.abs(entry);
      if (i !== j && entry < 0) hasRates = false;
    }
    shift = Math.max(shift, -data[i * n + i]);
    norm = Math.max(norm, size);
    if (Math.abs(sum) > n * Number.EPSILON * size) conserves = false;
  }
  return hasRates ? { shift, norm: norm + shift, conserves } : { shift: 0, norm, conserves: false };
}

/**
 * Summed until a term changes no entry, however small that entry is.
 * @param {number} n
 * @param {Tensor} matrix
 */
function series(n, { data }) {
  const sum = identity(n);
  let term = sum.data.slice();
  let next = new Float64Array(n * n);
  for (let order = 1, changed = true; changed; order++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let entry = 0;
        for (let k = 0; k < n; k++) entry += term[i * n + k] * data[k * n + j];
        next[i * n + j] = entry /= order;
        const before = sum.data[i * n + j];
        sum.data[i * n + j] = before + entry;
        if (before + entry !== before) changed = true;
      }
    }
    [term, next] = [next, term];
  }
  return sum;
}

/** @type {(n: number, data: Float64Array) => void} */
function normaliseRows(n, data) {
  for (let row = 0; row < n * n; row += n) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += data[row + j];
    for (let j = 0; j < n; j++) data[row + j] /= sum;
  }
}
