// Distributions over probability vectors.

import { drawDirichlet, SIMPLEX_TOLERANCE, scoreDirichlet } from "../../distributions/dirichlet.js";
import { ContinuousDistribution } from "../../distributions/distribution.js";
import { ALMOST_ONE, logGaussianTail, TINY } from "../../distributions/ends.js";
import { scoreGaussian } from "../../distributions/gaussian.js";
import { POSITIVE, REAL } from "../../distributions/parameters.js";
import { logIntegralFrom } from "../../distributions/quadrature.js";
import { hasShape, softmax, sumreduce, vectorOf } from "../../tensors/index.js";
import { checkIndependentGaussians, checkVector, drawIndependentGaussians } from "./tensor-valued.js";

/** @typedef {import("../../tensors/tensor.js").Tensor} Tensor */

/**
 * Moves entries that were rounded to 0 or 1 inside, so that their logs and those of their complements are finite.
 * @param {Tensor} point
 */
function interior(point) {
  const data = point.data;
  for (let i = 0; i < data.length; i++) data[i] = Math.min(Math.max(data[i], TINY), ALMOST_ONE);
  return point;
}

/** @extends {ContinuousDistribution<Tensor>} */
export class VectorDirichlet extends ContinuousDistribution {
  /** @param {Tensor} alpha */
  constructor(alpha) {
    super();
    checkVector("Dirichlet", "alpha", alpha, POSITIVE);
    this.alpha = alpha;
  }

  get measure() {
    return "simplex";
  }

  sample() {
    return interior(vectorOf(drawDirichlet(this.alpha.data)));
  }

  /** @param {unknown} value */
  score(value) {
    return hasShape(value, this.alpha.dims) ? scoreDirichlet(value.data, this.alpha.data) : -Infinity;
  }
}

/**
 * The logs of the entries' ratios to the last are independent Gaussians.
 * @extends {ContinuousDistribution<Tensor>}
 */
export class LogisticNormal extends ContinuousDistribution {
  /**
   * @param {Tensor} mu
   * @param {Tensor} sigma
   */
  constructor(mu, sigma) {
    super();
    checkVector("LogisticNormal", "mu", mu, REAL);
    checkIndependentGaussians("LogisticNormal", mu, sigma);
    this.mu = mu;
    this.sigma = sigma;
  }

  get measure() {
    return "simplex";
  }

  sample() {
    return interior(softmax(vectorOf([...drawIndependentGaussians(this.mu, this.sigma).data, 0])));
  }

  /** @param {unknown} value */
  score(value) {
    const last = this.mu.length;
    if (!hasShape(value, [last + 1, 1]) || !value.data.every((x) => x > 0)) return -Infinity;
    if (Math.abs(sumreduce(value) - 1) > SIMPLEX_TOLERANCE) return -Infinity;
    const logs = value.data.map(Math.log);
    /** @param {number} logTotal Of the entries, before they were scaled to sum to 1. */
    const scoreGiven = (logTotal) => {
      let score = 0;
      for (let i = 0; i < last; i++) {
        const [mu, sigma, ratio] = [this.mu.data[i], this.sigma.data[i], logs[i] + logTotal];
        score +=
          value.data[i] === TINY ? logGaussianTail((mu - ratio) / sigma) : scoreGaussian(ratio, mu, sigma);
      }
      return score;
    };
    // An entry at the end stands for all below it. If that is the last one, it leaves the total open.
    const mass =
      value.data[last] === TINY ? logIntegralFrom(scoreGiven, -logs[last]) : scoreGiven(-logs[last]);
    return mass - logs.reduce((a, b) => a + b);
  }
}
