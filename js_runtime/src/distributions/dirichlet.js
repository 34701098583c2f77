import { ContinuousDistribution } from "./distribution.js";
import { logStandardGamma, standardGamma, UNDERFLOW_RISK } from "./gamma.js";
import { demand, isPositive, isProbability, POSITIVE, refuse } from "./parameters.js";
import { logGamma, logSumExp } from "./special.js";

/** How far from 1 the sum of a point on the simplex may be. */
export const SIMPLEX_TOLERANCE = 1e-6;

/** @param {ArrayLike<number>} alphas */
function check(alphas) {
  if (!(alphas?.length > 0)) refuse("Dirichlet", "list of concentrations", alphas, "non-empty");
  for (let i = 0; i < alphas.length; i++) {
    if (!isPositive(alphas[i])) demand("Dirichlet", `concentration at index ${i}`, alphas[i], POSITIVE);
  }
}

/**
 * No entry of the result is 0, so its score is finite.
 * @param {ArrayLike<number>} alphas
 * @returns {number[]}
 */
export function drawDirichlet(alphas) {
  check(alphas);
  const size = alphas.length;
  const point = new Array(size);
  let total = 0;
  for (let i = 0; i < size; i++) {
    const x = standardGamma(alphas[i]);
    point[i] = x;
    total += x;
  }
  // The proportions are independent of the total, so starting afresh after a tiny total biases nothing.
  if (total < UNDERFLOW_RISK) return drawInLogSpace(alphas);
  const factor = 1 / total;
  for (let i = 0; i < size; i++) point[i] = point[i] * factor || Number.MIN_VALUE;
  return point;
}

/** @param {ArrayLike<number>} alphas */
function drawInLogSpace(alphas) {
  const logs = Array.from(alphas, (alpha) => logStandardGamma(alpha));
  const logTotal = logSumExp(logs);
  return logs.map((log) => Math.exp(log - logTotal) || Number.MIN_VALUE);
}

/**
 * @param {any} value
 * @param {ArrayLike<number>} alphas
 */
export function scoreDirichlet(value, alphas) {
  check(alphas);
  if (value?.length !== alphas.length) return -Infinity;
  let score = 0;
  let total = 0;
  let concentration = 0;
  for (let i = 0; i < alphas.length; i++) {
    const alpha = alphas[i];
    if (!isProbability(value[i]) || (value[i] === 0 && alpha !== 1)) return -Infinity;
    if (alpha !== 1) score += (alpha - 1) * Math.log(value[i]) - logGamma(alpha);
    total += value[i];
    concentration += alpha;
  }
  return Math.abs(total - 1) <= SIMPLEX_TOLERANCE ? score + logGamma(concentration) : -Infinity;
}

/**
 * The concentrations of a proposal whose mode is `previous`, or `alphas` themselves where they are so small
 * that a walk would miss the mass in the corners.
 * @param {ArrayLike<number>} alphas
 * @param {ArrayLike<number>} previous
 * @param {number} scale
 */
export function driftConcentrations(alphas, previous, scale) {
  const prior = Array.from(alphas);
  if (prior.some((alpha) => alpha < 0.5)) return prior;
  const strength = (2 * alphas.length) / (scale * scale);
  return Array.from(previous, (x) => 1 + strength * x);
}

/** @extends {ContinuousDistribution<number[]>} */
export class Dirichlet extends ContinuousDistribution {
  /** @param {ArrayLike<number>} alphas */
  constructor(alphas) {
    super();
    check(alphas);
    this.alphas = alphas;
  }

  sample() {
    return drawDirichlet(this.alphas);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreDirichlet(value, this.alphas);
  }

  /**
   * @param {number[]} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new Dirichlet(driftConcentrations(this.alphas, previous, scale));
  }
}
