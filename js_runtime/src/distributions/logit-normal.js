import { standardNormal } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { logGaussianTail, TINY } from "./ends.js";
import { scoreGaussian } from "./gaussian.js";
import { checkLocationScale, demand, REAL, refuse } from "./parameters.js";

/**
 * How far inside a bound its end is: at the next double, or else `TINY` away from 0.
 * @param {number} bound
 * @param {1 | -1} inward
 */
export function gapAt(bound, inward) {
  // If one such step is too short to reach the next double, two reach it and no further.
  const step = Math.abs(bound) * 0.3 * Number.EPSILON;
  const gap = Math.abs(bound + inward * step - bound) || Math.abs(bound + 2 * inward * step - bound);
  return Math.max(gap, TINY);
}

/** A Gaussian, squashed by the logistic function into the open interval from `a` to `b`. */
export class LogitNormal extends ContinuousDistribution {
  /**
   * @param {number} mu
   * @param {number} sigma
   * @param {number} a
   * @param {number} b
   */
  constructor(mu, sigma, a, b) {
    super();
    checkLocationScale("LogitNormal", mu, sigma);
    demand("LogitNormal", "lower bound", a, REAL);
    demand("LogitNormal", "upper bound", b, REAL);
    if (b <= a) refuse("LogitNormal", "upper bound", b, `above the lower bound, ${a}`);
    this.mu = mu;
    this.sigma = sigma;
    this.a = a;
    this.b = b;
  }

  sample() {
    const { a, b } = this;
    const logit = this.mu + this.sigma * standardNormal();
    const distance = (b - a) / (1 + Math.exp(Math.abs(logit)));
    return logit < 0 ? a + Math.max(distance, gapAt(a, 1)) : b - Math.max(distance, gapAt(b, -1));
  }

  /**
   * @param {number} gap
   * @param {number} mean Of the logit, counted towards this end.
   */
  scoreOfEnd(gap, mean) {
    const width = gap === TINY ? gap : 1.5 * gap;
    const logit = Math.log(this.b - this.a - width) - Math.log(width);
    return logGaussianTail((logit - mean) / this.sigma) - Math.log(width);
  }

  /** @param {unknown} value */
  score(value) {
    if (!(typeof value === "number" && value > this.a && value < this.b)) return -Infinity;
    if (value - this.a === gapAt(this.a, 1)) return this.scoreOfEnd(value - this.a, -this.mu);
    if (this.b - value === gapAt(this.b, -1)) return this.scoreOfEnd(this.b - value, this.mu);
    const below = Math.log(value - this.a);
    const above = Math.log(this.b - value);
    return scoreGaussian(below - above, this.mu, this.sigma) + Math.log(this.b - this.a) - below - above;
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new LogitNormal(Math.log(previous - this.a) - Math.log(this.b - previous), scale, this.a, this.b);
  }
}
