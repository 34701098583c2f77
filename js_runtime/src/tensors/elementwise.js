// Operations that treat a tensor as a flat list of numbers.

import { describe } from "../distributions/parameters.js";
import { logGamma } from "../distributions/special.js";
import { ModelError } from "../errors.js";
import { isTensor, Tensor } from "./tensor.js";

/** @param {number} x */
export function sigmoid(x) {
  return 1 / (1 + Math.exp(-x));
}

const { abs, acos, acosh, asin, asinh, atan, atanh, ceil, cos, cosh, exp, floor, log, round } = Math;
const { sin, sinh, sqrt, tan, tanh, atan2, max, min, pow } = Math;

/** @type {Record<string, (x: number) => number>} */
export const UNARY = {
  ...{ abs, ceil, floor, round, exp, log, sqrt, sigmoid, logGamma },
  ...{ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh },
  neg: (x) => -x,
  invert: (x) => 1 / x,
  pseudoinvert: (x) => (x === 0 ? 0 : 1 / x),
  isFinite: (x) => Number(Number.isFinite(x)),
  isNaN: (x) => Number(Number.isNaN(x)),
};

/** @type {Record<string, (a: number, b: number) => number>} */
export const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
  ...{ atan2, max, min, pow },
  eq: (a, b) => Number(a === b),
  neq: (a, b) => Number(a !== b),
  gt: (a, b) => Number(a > b),
  ge: (a, b) => Number(a >= b),
  lt: (a, b) => Number(a < b),
  le: (a, b) => Number(a <= b),
};

/**
 * @param {Tensor} tensor
 * @param {(x: number) => number} operation
 */
export function mapElements(tensor, operation) {
  const from = tensor.data;
  const data = new Float64Array(from.length);
  for (let i = 0; i < data.length; i++) data[i] = operation(from[i]);
  return new Tensor(tensor.dims, data);
}

/**
 * @param {Tensor} tensor
 * @param {unknown} other A number, or a tensor with as many elements.
 * @param {(a: number, b: number) => number} operation
 */
export function combineElements(tensor, other, operation) {
  const from = tensor.data;
  const data = new Float64Array(from.length);
  if (typeof other === "number" || typeof other === "boolean") {
    const b = Number(other);
    for (let i = 0; i < data.length; i++) data[i] = operation(from[i], b);
  } else if (isTensor(other) && other.length === tensor.length) {
    for (let i = 0; i < data.length; i++) data[i] = operation(from[i], other.data[i]);
  } else {
    throw new ModelError(
      `cannot combine ${describe(tensor)} with ${describe(other)}, element by element`,
      "the second operand is a number or a tensor of the same size",
    );
  }
  return new Tensor(tensor.dims, data);
}

/** @param {Tensor} tensor */
export function sumreduce({ data }) {
  // From the end, so that the rounding is WebPPL's.
  let sum = 0;
  for (let i = data.length - 1; i >= 0; i--) sum += data[i];
  return sum;
}

/** @param {Tensor} tensor */
export function minreduce({ data }) {
  return data.reduce((a, b) => min(a, b), Infinity);
}

/** @param {Tensor} tensor */
export function maxreduce({ data }) {
  return data.reduce((a, b) => max(a, b), -Infinity);
}

/** @param {Tensor} tensor */
export function allreduce({ data }) {
  return data.every((x) => x !== 0);
}

/** @param {Tensor} tensor */
export function anyreduce({ data }) {
  return data.some((x) => x !== 0);
}

/** @param {Tensor} tensor */
export function softmax(tensor) {
  const largest = maxreduce(tensor);
  const weights = mapElements(tensor, (x) => exp(x - largest));
  return combineElements(weights, sumreduce(weights), BINARY.div);
}
