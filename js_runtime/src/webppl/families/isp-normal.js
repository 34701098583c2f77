import { ContinuousDistribution } from "../../distributions/distribution.js";
import { LOG_TINY, logGaussianTail, TINY } from "../../distributions/ends.js";
import { drawGaussian, scoreGaussian } from "../../distributions/gaussian.js";
import { checkLocationScale, isPositive } from "../../distributions/parameters.js";
import { logAddExp } from "../../distributions/special.js";

/** The softplus of a Gaussian. */
export class IspNormal extends ContinuousDistribution {
  /**
   * @param {number} mu
   * @param {number} sigma
   */
  constructor(mu, sigma) {
    super();
    checkLocationScale("IspNormal", mu, sigma);
    this.mu = mu;
    this.sigma = sigma;
  }

  sample() {
    return Math.max(logAddExp(drawGaussian(this.mu, this.sigma), 0), TINY);
  }

  /** @param {any} value */
  score(value) {
    if (!isPositive(value)) return -Infinity;
    if (value === TINY) return logGaussianTail((this.mu - LOG_TINY) / this.sigma) - LOG_TINY;
    const logSlope = Math.log(-Math.expm1(-value));
    return scoreGaussian(value + logSlope, this.mu, this.sigma) - logSlope;
  }
}
