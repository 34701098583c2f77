import { standardNormal } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { gaussianPull, HUGE, LOG_TINY, logGaussianTail, TINY } from "./ends.js";
import { checkLocationScale, isPositive } from "./parameters.js";
import { HALF_LOG_TWO_PI } from "./special.js";

/**
 * @param {number} mu
 * @param {number} sigma
 */
export function drawLogNormal(mu, sigma) {
  checkLocationScale("LogNormal", mu, sigma);
  return Math.min(Math.max(Math.exp(mu + sigma * standardNormal()), TINY), HUGE);
}

/**
 * @param {any} value
 * @param {number} mu
 * @param {number} sigma
 */
export function scoreLogNormal(value, mu, sigma) {
  checkLocationScale("LogNormal", mu, sigma);
  if (!isPositive(value)) return -Infinity;
  const log = Math.log(value);
  const z = (log - mu) / sigma;
  if (value === TINY) return logGaussianTail(-z) - LOG_TINY;
  // This tail has no width, so its own place stands in.
  if (value === HUGE) return logGaussianTail(z) - log;
  return -0.5 * z * z - log - Math.log(sigma) - HALF_LOG_TWO_PI;
}

export class LogNormal extends ContinuousDistribution {
  /**
   * @param {number} mu
   * @param {number} sigma
   */
  constructor(mu, sigma) {
    super();
    checkLocationScale("LogNormal", mu, sigma);
    this.mu = mu;
    this.sigma = sigma;
  }

  sample() {
    return drawLogNormal(this.mu, this.sigma);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreLogNormal(value, this.mu, this.sigma);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new LogNormal(Math.log(previous), scale);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesLogNormal = [
  (x, mu, sigma) => ((mu - Math.log(x)) / (sigma * sigma) - 1) / x,
  (x, mu, sigma) => gaussianPull((Math.log(x) - mu) / sigma, tailAt(x)) / sigma,
  (x, mu, sigma) => {
    const z = (Math.log(x) - mu) / sigma;
    return (z * gaussianPull(z, tailAt(x)) - (tailAt(x) === 0 ? 1 : 0)) / sigma;
  },
];

/** @param {number} x */
function tailAt(x) {
  return x === TINY ? -1 : x === HUGE ? 1 : 0;
}
