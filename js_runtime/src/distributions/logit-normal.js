import { standardNormal } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { scoreGaussian } from "./gaussian.js";
import { checkLocationScale, demand, REAL, refuse } from "./parameters.js";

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
    const x = a + (b - a) / (1 + Math.exp(-this.mu - this.sigma * standardNormal()));
    if (x <= a) return a + (Math.abs(a) * Number.EPSILON || Number.MIN_VALUE);
    return x < b ? x : b - (Math.abs(b) * Number.EPSILON || Number.MIN_VALUE);
  }

  /** @param {unknown} value */
  score(value) {
    if (!(typeof value === "number" && value > this.a && value < this.b)) return -Infinity;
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
