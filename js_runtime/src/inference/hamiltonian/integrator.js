// The leapfrog integrator. It sees a log density and its gradient, and nothing of a model.
//
// Vectors are plain arrays that nothing changes once they are made. V8 allocates a typed one far more slowly.

/** @import { Metric } from "./metric.js" */

/**
 * The target at one position. Its log density is -Infinity outside the support, and NaN where the arithmetic
 * has broken down. Otherwise the gradient is finite.
 * @typedef {{position: number[], logDensity: number, gradient: number[]}} Point
 */

/**
 * @template {Point} P
 * @typedef {{at(position: number[]): P}} Target
 */

/**
 * A point in motion.
 * @template {Point} P
 * @typedef {{point: P, momentum: number[], velocity: number[], energy: number}} Phase
 */

/** @type {<P extends Point>(metric: Metric, point: P, momentum: number[]) => Phase<P>} */
export function phaseOf(metric, point, momentum) {
  const velocity = metric.velocity(momentum);
  return { point, momentum, velocity, energy: 0.5 * dot(momentum, velocity) - point.logDensity };
}

/**
 * One step, which goes back in time if its size is negative.
 * @type {<P extends Point>(target: Target<P>, metric: Metric, from: Phase<P>, size: number) => Phase<P>}
 */
export function leapfrog(target, metric, from, size) {
  const halfway = plus(from.momentum, size / 2, from.point.gradient);
  const point = target.at(plus(from.point.position, size, metric.velocity(halfway)));
  return phaseOf(metric, point, plus(halfway, size / 2, point.gradient));
}

/** @type {(a: number[], factor: number, b: number[]) => number[]} */
export function plus(a, factor, b) {
  const sum = a.slice();
  for (let i = 0; i < sum.length; i++) sum[i] += factor * b[i];
  return sum;
}

/** @type {(a: number[], b: number[]) => number} */
export function dot(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}
