import { standardNormal } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { demand, isPositive, POSITIVE, REAL } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";
import { HALF_LOG_TWO_PI } from "./special.js";

/**
 * @param {number} mu
 * @param {number} sigma
 */
function fail(mu, sigma) {
  demand("Gaussian", "mean", mu, REAL);
  demand("Gaussian", "standard deviation", sigma, POSITIVE);
}

/**
 * @param {number} mu
 * @param {number} sigma
 */
export function drawGaussian(mu, sigma) {
  if (!(Number.isFinite(mu) && isPositive(sigma))) fail(mu, sigma);
  return mu + sigma * standardNormal();
}

/**
 * @param {any} value
 * @param {number} mu
 * @param {number} sigma
 */
export function scoreGaussian(value, mu, sigma) {
  if (!(Number.isFinite(mu) && isPositive(sigma))) fail(mu, sigma);
  if (!Number.isFinite(value)) return -Infinity;
  const z = (value - mu) / sigma;
  return -0.5 * z * z - rememberedLog(sigma) - HALF_LOG_TWO_PI;
}

export class Gaussian extends ContinuousDistribution {
  /**
   * @param {number} mu
   * @param {number} sigma
   */
  constructor(mu, sigma) {
    super();
    if (!(Number.isFinite(mu) && isPositive(sigma))) fail(mu, sigma);
    this.mu = mu;
    this.sigma = sigma;
  }

  sample() {
    return this.mu + this.sigma * standardNormal();
  }

  /** @param {unknown} value */
  score(value) {
    return scoreGaussian(value, this.mu, this.sigma);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new Gaussian(previous, scale);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesGaussian = [
  (x, mu, sigma) => -(x - mu) / sigma / sigma,
  (x, mu, sigma) => (x - mu) / sigma / sigma,
  (x, mu, sigma) => (((x - mu) / sigma) * ((x - mu) / sigma) - 1) / sigma,
];
