// The ends of a support, where a small shape puts much of its mass closer than a double can get.
//
// A draw that comes that close is moved to an *end*: one fixed double, which then stands for the whole tail
// beyond it. Its score is the tail's mean density, which is its mass over its width. The density at that point
// would not do: it grows with a shape that the mass shrinks with. All families share their ends, so the widths
// cancel between a prior and a guide or a drift kernel of any other.

import { HALF_LOG_TWO_PI, logGamma } from "./special.js";

/** The end above 0, and the width of its tail. Its inverse is finite, with room to spare. */
export const TINY = 1e-300;
export const LOG_TINY = Math.log(TINY);
/** The end below infinity. */
export const HUGE = 1e300;
/** The end below 1, which is the largest double there. */
export const ALMOST_ONE = 1 - 2 ** -53;
/** The width of its tail: all that rounds to it or to 1. */
export const NEAR_ONE = 1.5 * 2 ** -53;

/**
 * The log of the mean of `t^(shape - 1) * exp(-decay * t)` for `t` from 0 to 1: what turns the density of a power
 * law at its end into the mean over the tail.
 * @param {number} shape
 * @param {number} decay At least 0.
 */
export function logTailFactor(shape, decay) {
  if (decay > shape + 10 * Math.sqrt(shape) + 40) return logGamma(shape) - shape * Math.log(decay);
  let sum = 1;
  for (let term = 1, n = 1; term > sum * Number.EPSILON; n++) {
    term *= decay / (shape + n);
    sum += term;
  }
  return Math.log(sum) - decay - Math.log(shape);
}

/**
 * The log of the chance that a standard Gaussian is above `z`.
 * @param {number} z
 * @returns {number}
 */
export function logGaussianTail(z) {
  if (z < -3) return Math.log1p(-Math.exp(logGaussianTail(-z)));
  const logDensity = -0.5 * z * z - HALF_LOG_TWO_PI;
  if (z > 3) {
    // Laplace's continued fraction.
    let denominator = z;
    for (let n = 60; n > 0; n--) denominator = z + n / denominator;
    return logDensity - Math.log(denominator);
  }
  let sum = 0;
  for (let term = z, n = 3; sum + term !== sum; term *= (z * z) / n, n += 2) sum += term;
  return Math.log(0.5 - Math.exp(logDensity) * sum);
}

/**
 * Minus the slope in `z` of a standard Gaussian's score.
 * @param {number} z
 * @param {number} tail Whether the score is that of the tail above (1) or below (-1), or else the density (0).
 */
export function gaussianPull(z, tail) {
  return tail === 0 ? z : tail * Math.exp(-0.5 * z * z - HALF_LOG_TWO_PI - logGaussianTail(tail * z));
}
