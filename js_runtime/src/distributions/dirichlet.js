import { Blend } from "./blend.js";
import { ContinuousDistribution } from "./distribution.js";
import { TINY } from "./ends.js";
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
 * No entry of the result is below `TINY`.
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
  for (let i = 0; i < size; i++) point[i] = Math.max(point[i] * factor, TINY);
  return point;
}

/** @param {ArrayLike<number>} alphas */
function drawInLogSpace(alphas) {
  const logs = Array.from(alphas, (alpha) => logStandardGamma(alpha));
  const logTotal = logSumExp(logs);
  return logs.map((log) => Math.max(Math.exp(log - logTotal), TINY));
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
    if (value[i] === TINY) score -= Math.log(alpha);
    total += value[i];
    concentration += alpha;
  }
  return Math.abs(total - 1) <= SIMPLEX_TOLERANCE ? score + logGamma(concentration) : -Infinity;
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
   * A proposal whose mode is `previous`.
   * @param {number[]} previous
   * @param {number} scale
   * @returns {ContinuousDistribution<number[]>}
   */
  drift(previous, scale) {
    const strength = (2 * previous.length) / (scale * scale);
    const walk = new Dirichlet(previous.map((x) => 1 + strength * x));
    return Array.from(this.alphas).some((alpha) => alpha < 0.5) ? new Blend(this, walk) : walk;
  }
}
