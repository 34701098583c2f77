// Distributions over probability vectors.

import { drawDirichlet, SIMPLEX_TOLERANCE, scoreDirichlet } from "../../distributions/dirichlet.js";
import { ContinuousDistribution } from "../../distributions/distribution.js";
import { ALMOST_ONE, TINY } from "../../distributions/ends.js";
import { POSITIVE, REAL } from "../../distributions/parameters.js";
import { hasShape, softmax, sumreduce, tabulate, vectorOf } from "../../tensors/index.js";
import {
  checkIndependentGaussians,
  checkVector,
  drawIndependentGaussians,
  scoreIndependentGaussians,
} from "./tensor-valued.js";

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
    const ratios = tabulate(this.mu.dims, (i) => logs[i] - logs[last]);
    return scoreIndependentGaussians(ratios, this.mu, this.sigma) - logs.reduce((a, b) => a + b);
  }
}
